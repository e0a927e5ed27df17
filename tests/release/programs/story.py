"""A few days in an installation's life, which leave every kind of row behind."""

import io
import json
from datetime import timedelta

import cast
import stage
from callers import done
from cast import BUYER, CRAFTER, DEBTOR, FROZEN, GEMS, HAT, ORE, SELLER, SHOPPER, THIEF
from django.conf import settings
from django.core.management import call_command

from economy.catalog import importing
from economy.inventory_client import InventoryClient
from economy.ledger import actors, rollback
from economy.ledger.models import Asset, Case, Posting
from economy.moving_in import inventories
from economy.steam.microtxn import Status
from economy.store import goods
from economy.store.models import Order
from marketplace.celery import app
from marketplace.demo.stand_in import payments, provider
from marketplace.demo.stand_in.models import Account, Txn
from marketplace.support.models import ApprovalRequest
from offers.models import Offer, Sale


def tell(callers, clock):
    """Return the ids of what is left open. `clock` starts five days ago, and ends minutes ago."""
    open_up(callers)
    craft(callers)
    shop(callers)
    clock.shift(timedelta(days=4))
    go_wrong(callers)
    clock.shift(timedelta(hours=23, minutes=30))
    for steamid in cast.PLAYERS:
        if steamid != FROZEN:
            callers.sign_in(steamid)
    for role in "agent", "supervisor":
        callers.enrol(role)
    left_open = trade_on_steam(callers) | haggle(callers) | work_the_desk(callers)
    top_up(callers, SHOPPER)
    sell(callers, SELLER, SHOPPER, callers.grant(SELLER, HAT), 300)  # so it is trade-locked
    buy(SHOPPER, HAT)
    left_open["order"] = start_order(SHOPPER, ORE)
    sweep()
    provider.vouch(steamid=SHOPPER, return_to=settings.SITE_URL)  # a sign-in that is under way
    callers.grant(CRAFTER, HAT, trade_restriction=True, notify=True)  # and its flush is owed
    return left_open


def command(*arguments):
    call_command(*map(str, arguments), stdout=io.StringIO())


def sweep():
    app.loader.import_default_modules()
    for task in settings.CELERY_BEAT_SCHEDULE:
        app.tasks[task]()


def open_up(callers):
    importing.import_catalog(json.dumps(cast.CATALOG).encode())
    command("add_currency", GEMS, "Gems", "--tradable")
    command("credit", "--amount=5000", "--reason=Welcome", SELLER, BUYER, THIEF, FROZEN)
    command("credit", "--amount=70", "--reason=Welcome", f"--currency={GEMS}", SELLER)
    for steamid in cast.PLAYERS:
        Account.objects.update_or_create(steamid=steamid)
        callers.sign_in(steamid)


def craft(callers):
    ore, hat = callers.grant(CRAFTER, ORE, 50), callers.grant(CRAFTER, HAT)
    callers.game("ConsumeItem", CRAFTER, itemid=ore, quantity=3)
    materials = {"materialsitemid": [ore], "materialsquantity": [5]}
    callers.game("ExchangeItem", CRAFTER, **materials, outputitemdefid=cast.SWORD)
    part = max(callers.game("SplitItemStack", CRAFTER, itemid=ore, quantity=10))
    callers.game("CombineItemStacks", CRAFTER, fromitemid=part, destitemid=ore, quantity=4)
    callers.game("Consolidate", CRAFTER, itemdefid=[ORE])
    wins = {"itemid": hat, "property_name": "wins", "property_value_int": 12}
    callers.game("ModifyItems", CRAFTER, updates=[wins])
    materials = {"materialsitemid": [callers.grant(CRAFTER, cast.PAINT), hat]}
    callers.game(
        "ExchangeItem", CRAFTER, **materials, materialsquantity=[1, 1], outputitemdefid=HAT
    )
    callers.game("AddPromoItem", CRAFTER, itemdefid=cast.BADGE)
    callers.keep(stage.steam("GrantPromoItem", owner=BUYER, promoid=HAT, audit_reference=1))
    # The game's door stands in for Valve's service, which a studio moves in from.
    callers.grant(cast.NEWCOMER, cast.SWORD, itempropsjson='{"wear": 0.5}')
    here = settings.STEAM_API_URL.removesuffix("/stand-in")
    source = InventoryClient(here, key=settings.INVENTORY_API_KEY[0], appid=480)
    inventories.copy_inventory(source, cast.NEWCOMER)


def start_order(steamid, itemid, **fields):
    fields |= {"ipaddress": "203.0.113.7", "currency": "USD", "language": "en", "asset0": itemid}
    request = stage.steam("StartWebAssetTransaction", steamid=steamid, **fields)
    return int(done(request)["result"]["txnid"])


def buy(steamid, itemid, **fields):
    orderid = start_order(steamid, itemid, **fields)
    payments.decide(Txn.objects.get(orderid=orderid), is_approved=True)
    done(stage.steam("FinalizeWebAssetTransaction", steamid=steamid, txnid=orderid, **fields))
    return orderid


def top_up(callers, steamid):
    pack = next(each for each in goods.packs() if each.worth == 1000)
    callers.site(steamid, f"/store/buy/{pack.itemid}/")
    order = Order.objects.latest("created_at")
    payments.decide(Txn.objects.get(orderid=order.pk), is_approved=True)
    done(stage.page(callers.sessions[steamid], f"/store/orders/{order.pk}/return/"))
    return order.pk


def shop(callers):
    kit = buy(SHOPPER, cast.KIT)
    callers.keyed.append(stage.steam("FinalizeWebAssetTransaction", steamid=SHOPPER, txnid=kit))
    buy(SHOPPER, HAT, sandbox=1)
    callers.keep(stage.steam("RefundPurchase", steamid=SHOPPER, orderid=buy(SHOPPER, HAT)))
    start_order(SHOPPER, ORE)  # and never comes back
    declined = start_order(SHOPPER, HAT)
    payments.decide(Txn.objects.get(orderid=declined), is_approved=False)
    stage.send(stage.steam("FinalizeWebAssetTransaction", steamid=SHOPPER, txnid=declined))
    top_up(callers, DEBTOR)
    sell(callers, SELLER, DEBTOR, callers.grant(SELLER, ORE, 9), 100, amount=9)
    buy(DEBTOR, HAT)
    buy(DEBTOR, HAT)
    sweep()


def sell(callers, seller, buyer, asset_id, price, amount=1):
    """Return the buyer's asset id."""
    callers.bot(seller, "/inventory/price", ids=str(asset_id), price=price, amount=amount)
    callers.bot(buyer, "/item/buy", id=str(asset_id), price=price, amount=amount)
    return Asset.objects.held_by(buyer).latest("pk").pk


def roll_back(**way):
    steps = [rollback.Step(Sale.objects.latest("pk").posting_id, **way)]
    token, agent = rollback.preview(steps).token, actors.agent("supervisor")
    rollback.perform(steps, token=token, actor=agent, reason="Hijack", may_mint=True)


def go_wrong(callers):
    """Chargebacks leave a debt and a claim. One rollback is whole, and three are one-sided."""
    hat, spare = Asset.objects.held_by(DEBTOR).filter(itemdef=HAT).order_by("pk")
    callers.trade("TradeSetUnowned", DEBTOR, 1, assetid=hat.pk, is_market=1)
    on_market = callers.trade("TradeSetUnowned", DEBTOR, 2, assetid=spare.pk, is_market=1)
    for txn in Txn.objects.filter(orderid__in=list(orders_of(DEBTOR))):
        payments.reverse(txn, status=Status.CHARGED_BACK)
    sweep()
    callers.trade("TradeSetOwned", DEBTOR, 2, assetid=on_market, is_market=1)  # and is collected
    sell(callers, SELLER, THIEF, callers.grant(SELLER, cast.SWORD), 3)
    roll_back()
    loot = sell(callers, SELLER, THIEF, callers.grant(SELLER, ORE, 20), 2, amount=20)
    callers.game("ConsumeItem", THIEF, itemid=loot, quantity=20)
    roll_back(one_sided=True)
    double_units(callers)
    callers.bot(FROZEN, "/item/buyorder", itemid=HAT, value=5, amount=1)


def double_units(callers):
    """The first release's rollback left the thief with 999 ore and a sword, beside their copies."""
    ore = sell(callers, SELLER, THIEF, callers.grant(SELLER, ORE, 1000), 1, amount=1000)
    callers.game("ConsumeItem", THIEF, itemid=ore, quantity=1)
    roll_back(one_sided=True)
    sword = sell(callers, SELLER, THIEF, callers.grant(SELLER, cast.SWORD), 3)
    on_market = callers.trade("TradeSetUnowned", THIEF, 8, assetid=sword, is_market=1)
    roll_back(one_sided=True, refunds_buyer=True)
    callers.trade("TradeSetOwned", THIEF, 8, assetid=on_market, is_market=1)


def orders_of(steamid):
    return Order.objects.filter(player=steamid).values_list("pk", flat=True)


def trade_on_steam(callers):
    sent = callers.trade("TradeSetUnowned", SELLER, 3, assetid=callers.grant(SELLER, HAT))
    callers.trade("TradeSetOwned", THIEF, 3, assetid=sent)
    callers.trade("TradeSetUnowned", SELLER, 4, currencyid=GEMS, amount=20)
    # Refusals that are on record: an item that is gone, and a rollback that comes too late.
    for refused in (
        stage.trade("TradeSetUnowned", SELLER, 5, assetid=sent),
        stage.trade("TradeSetUnowned", BUYER, 3, action=102, assetid=sent),
    ):
        assert not stage.has_succeeded(stage.send(refused))
        callers.keyed.append(refused)
    called_off = callers.trade("TradeSetUnowned", SELLER, 9, assetid=callers.grant(SELLER, HAT))
    callers.trade("TradeSetOwned", SELLER, 9, action=102, assetid=called_off)
    sword = callers.grant(SELLER, cast.SWORD)
    return {"escrowed": callers.trade("TradeSetUnowned", SELLER, 6, assetid=sword)}


def haggle(callers):
    for ending in "accept", "decline", "remove", None:
        hat = callers.grant(SELLER, HAT)
        callers.site(SELLER, "/my/inventory/list", asset=hat, price="4.00")
        callers.bot(BUYER, "/offers/create", id=str(hat), price=350)
        offer = Offer.objects.latest("pk").pk
        if ending:
            callers.bot(BUYER if ending == "remove" else SELLER, f"/offers/{ending}", id=offer)
    callers.bot(BUYER, "/item/buyorder", itemid=ORE, value=7, amount=5)
    callers.bot(BUYER, "/item/buyorder/update", itemid=ORE, value=8, amount=10)
    bids = [{"itemid": each, "value": 20, "amount": 1} for each in (HAT, cast.SWORD)]
    callers.bot(BUYER, "/item/buyorder/bulk", orders=bids)
    callers.bot(BUYER, "/item/buyorder/remove", itemid=cast.SWORD)
    ore = callers.grant(CRAFTER, ORE)
    callers.bot(CRAFTER, "/inventory/price", ids=str(ore), price=8, amount=3)  # into the bid
    callers.bot(CRAFTER, "/inventory/price", ids=str(ore), price=50, amount=2)
    callers.bot(CRAFTER, "/inventory/unlist", ids=str(ore))
    callers.site(CRAFTER, "/my/inventory/list", asset=ore, price="0.30", quantity=6)
    callers.site(BUYER, f"/market/listings/{ore}/buy", price="0.30", quantity=1)
    callers.site(THIEF, f"/market/{cast.SWORD}/order", price="0.10", quantity=2)
    return {"offer": offer, "listed": ore}


def work_the_desk(callers):
    callers.desk("agent", f"actions/freeze/{FROZEN}")
    callers.desk("agent", f"actions/bar/{cast.RELIC}")
    callers.desk("agent", f"actions/note/{THIEF}")
    command("credit", "--amount=10", "--reason=Goodwill", DEBTOR)  # which repays a little
    callers.desk("supervisor", f"actions/forgive/{DEBTOR}", amount="0.10", currency=1)
    callers.desk("agent", f"cases/{Case.objects.earliest('pk').pk}")
    for decision in "approve", "reject", None:
        callers.desk("agent", f"actions/adjust/{cast.NEWCOMER}", amount="2.50", currency=1)
        request = ApprovalRequest.objects.latest("pk").pk
        if decision:
            callers.desk("supervisor", f"requests/{request}", **{decision: "1"})
    relic = callers.grant(cast.NEWCOMER, cast.RELIC)
    who = {"steamid": cast.NEWCOMER, "actorid": 7}
    done(stage.steam("ContextCommand", **who, command="Delete Item", assetid=relic))
    undo = who | {"command": "Undo", "arguments": Posting.objects.latest("pk").pk}
    [action] = done(stage.steam("GetHistoryCommandDetails", **undo))["result"]["actions"]
    undo |= {"command0": "Undo", "argument0": action["argument"]}
    done(stage.steam("HistoryExecuteCommand", **undo))  # which mints, so it opens a case
    upload = io.BytesIO(json.dumps(cast.CATALOG).encode())
    upload.name = "catalog.json"
    stage.browser(callers.sessions["supervisor"]).post("/admin/catalog/", {"file": upload})
    stage.browser().post("/admin/login/", {"username": "nobody", "password": "a guess"})
    return {"request": request}
