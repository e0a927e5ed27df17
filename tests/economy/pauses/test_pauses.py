"""What each pause stops, at each door, and what it never stops."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection

from economy.base.errors import Paused
from economy.inventory import grants
from economy.ledger import locks
from economy.pauses import gate, service
from economy.pauses.models import Pause
from economy.steam import microtxn
from economy.store import healing, payments, refunds
from economy.store.models import Order
from offers import book, buy_orders, haggling, listings, sweeps
from offers.models import Offer, Sale
from tests.support import asset_server, bots, game_server, make, store
from tests.support.make import AGENT, ALICE, BOB, CAROL, HAT

ORE, CRATE, BOX, ANVIL, PAINT = range(1, 6)
GAME_IS_PAUSED = (503, 10, "paused")


def pause(what, item=None):
    service.pause(what=what, itemdefid=item, actor=AGENT, reason="A bug")


def resume(what, item=None):
    service.resume(what=what, itemdefid=item, actor=AGENT, reason="Mended")


def run(*arguments):
    printed = StringIO()
    call_command(*arguments, "--reason", "A bug", stdout=printed)
    return printed.getvalue().splitlines()


@pytest.fixture
def market():
    """Alice asks $10 for a hat. Bob offers $9, and Carol bids $5."""
    make.money(BOB, 5000)
    make.money(CAROL, 5000)
    hat = make.listed(ALICE)
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=500, quantity=1)
    return hat, make.offer(BOB, hat)


@pytest.mark.parametrize("item", [None, HAT])
def test_a_paused_book_gains_nothing_so_nothing_has_crossed_on_resume(market, item):
    hat, offer = market
    spare = make.asset(ALICE)
    pause("market", item)

    for attempt in (
        lambda: listings.buy(buyer=BOB, asset_id=hat.pk, price=1000),
        lambda: haggling.accept_offer(seller=ALICE, offer_id=offer.pk),
        lambda: make.offer(CAROL, hat),
        lambda: listings.list_assets(seller=ALICE, asset_ids=[spare.pk], price=2000),
        lambda: listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=500),
        lambda: buy_orders.place(buyer=BOB, itemdefid=HAT, price=1, quantity=1),
        lambda: buy_orders.update(buyer=CAROL, itemdefid=HAT, price=1000, quantity=1),
    ):
        with pytest.raises(Paused, match="The market is paused"):
            attempt()
    sweeps.sweep()
    resume("market", item)

    assert [each.price for each in (*book.open_listings(), *book.open_buy_orders())] == [1000, 500]
    assert not Sale.objects.exists()
    assert haggling.accept_offer(seller=ALICE, offer_id=offer.pk).price == 900


def test_other_items_and_other_scopes_go_on(market):
    pause("all", HAT)
    for what in "steam", "store", "game":
        pause(what)

    assert make.sale(ALICE, BOB, make.asset(ALICE, ORE).pk).price == 1000


def test_players_can_still_back_out_and_support_still_works(market):
    hat, offer = market
    sale = make.sale(ALICE, BOB, make.asset(ALICE).pk)
    pause("all")

    haggling.remove_offer(buyer=BOB, offer_id=offer.pk)
    listings.unlist_assets(seller=ALICE, asset_ids=[hat.pk])
    buy_orders.cancel(buyer=CAROL, itemdefid=HAT)
    make.rolled_back(sale.sale_id)
    grants.grant(steamid=CAROL, items=[(HAT, 1)], actor=AGENT)

    assert (make.wallet(BOB), make.wallet(CAROL), make.holdings(CAROL)) == (5000, 5000, [(HAT, 1)])
    assert not book.open_listings().exists()


def test_an_offer_binds_its_buyer_no_longer_for_a_pause(market):
    pause("market")
    with store.later(days=1):
        sweeps.sweep()

    assert Offer.objects.get().status == Offer.Status.EXPIRED


def test_a_bot_may_retry_its_key_and_gets_its_old_answers(market):
    bob, first, second = bots.Bot(BOB), market[0], make.listed(ALICE)

    def buy(hat):
        return bob.post("/item/buy", {"Idempotency-Key": str(hat.pk)}, id=hat.pk, price=1000)

    answer = bots.content(buy(first))
    pause("market")

    refused = buy(second)
    assert bots.refusal(refused, 503) == "The market is paused; try again later"
    assert (refused["X-Error-Code"], refused["Retry-After"]) == ("paused", "30")
    assert bots.content(buy(first)) == answer
    resume("market")
    bots.content(buy(second))
    assert make.wallet(BOB) == 3000


@pytest.mark.parametrize("item", [None, HAT])
def test_steam_is_told_to_retry_and_can_still_deliver_and_roll_back(item):
    sent, kept = make.asset(ALICE), make.asset(ALICE)
    unowned = asset_server.set_unowned(ALICE, sent.pk)
    pause("all", item)

    refused = asset_server.set_unowned(ALICE, kept.pk, 2)

    assert (refused["success"], refused["should_retry"], refused["code"]) == (False, 1, "paused")
    assert asset_server.set_unowned(ALICE, sent.pk) == unowned
    assert asset_server.set_unowned(ALICE, sent.pk, 3)["should_retry"] == 0
    delivered = asset_server.set_owned(BOB, unowned["new_assetid"])["new_assetid"]
    asset_server.trade(BOB, ALICE, delivered, action=asset_server.ROLLBACK)
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]
    resume("all", item)
    assert asset_server.set_unowned(ALICE, kept.pk, 2)["success"] is True


def test_the_game_may_retry_a_requestid_and_gets_its_old_answers():
    make.itemdef(HAT, promo="manual")
    (hat,) = game_server.items("AddItem", itemdefid=[HAT], requestid=1)
    pause("game")

    assert game_server.refused("AddItem", itemdefid=[HAT], requestid=2) == GAME_IS_PAUSED
    assert game_server.refused("AddPromoItem", itemdefid=HAT) == GAME_IS_PAUSED
    assert game_server.items("AddItem", itemdefid=[HAT], requestid=1) == [hat]
    game_server.items("ConsumeItem", itemid=hat["itemid"])
    resume("game")
    game_server.items("AddItem", itemdefid=[HAT], requestid=2)
    game_server.items("AddPromoItem", itemdefid=HAT)
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]


def test_an_item_is_not_made_or_used_by_any_road():
    hat, ore = make.asset(ALICE), make.asset(ALICE, ORE)
    make.itemdef(CRATE, type="generator", bundle=f"{ORE}x1000000;{HAT}x1", exchange=str(ORE))
    make.itemdef(BOX, type="bundle", bundle=str(CRATE))
    make.itemdef(ANVIL, exchange=f"{HAT};{ORE}")
    make.itemdef(PAINT, type="tag_tool", tags="paint:red")
    make.itemdef(HAT, allowed_tags_from_tools="paint")
    paint = make.asset(ALICE, PAINT)
    pause("game", HAT)

    def craft(output, *materials):
        spent = {"materialsitemid": [each.pk for each in materials]}
        return spent | {"materialsquantity": [1] * len(materials), "outputitemdefid": output}

    for itemdefid in HAT, CRATE, BOX:
        assert game_server.refused("AddItem", itemdefid=[ORE, itemdefid]) == GAME_IS_PAUSED
    for recipe in craft(CRATE, ore), craft(ANVIL, hat), craft(HAT, paint, hat):
        assert game_server.refused("ExchangeItem", **recipe) == GAME_IS_PAUSED
    game_server.items("ExchangeItem", **craft(ANVIL, ore))
    assert make.holdings(ALICE) == [(HAT, 1), (PAINT, 1), (ANVIL, 1)]


def test_the_store_opens_no_order_that_holds_the_item(steam):
    store.stock_shelves()
    pause("store", HAT)

    for itemid in HAT, store.KIT:
        with pytest.raises(Paused):
            store.started(ALICE, itemid)

    assert not Order.objects.exists()
    assert store.bought(steam, ALICE, store.TONIC).is_delivered
    assert store.topped_up(steam).is_delivered
    pause("store")
    with pytest.raises(Paused):
        store.started(ALICE, store.pack_id(1000))


def test_an_approved_order_is_not_charged_until_the_store_resumes(steam):
    store.stock_shelves()
    order = store.approved(steam, channel=Order.Channel.STEAM)
    pause("store")

    refused = asset_server.call(
        "FinalizeWebAssetTransaction", steamid=ALICE, txnid=order.pk, language="en_US"
    )

    assert "Nothing was charged" in refused["displaytext"]
    assert (payments.query(order).status, make.holdings(ALICE)) == ("Approved", [])
    resume("store")
    store.finalize(order)
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_the_sweep_delivers_what_is_paid_and_charges_nothing_more(steam):
    store.stock_shelves()
    paid, unpaid = store.approved(steam), store.approved(steam, BOB)
    microtxn.finalize_txn(orderid=paid.pk, sandbox=False)
    Order.objects.update(status=Order.Status.FINALIZING, check_at=paid.created_at)
    pause("all")

    healing.heal_orders()

    assert (make.holdings(ALICE), payments.query(unpaid).status) == ([(HAT, 1)], "Approved")
    refunds.refund_order(orderid=paid.pk, actor=AGENT, reason="Asked for")
    assert make.holdings(ALICE) == []


@contextmanager
def slow_sale(hat):
    """It has passed the gate, and commits when the function that is given is called."""
    sold, may_commit = threading.Event(), threading.Event()

    def buy():
        with locks.transaction():
            listings.buy(buyer=BOB, asset_id=hat.pk, price=1000)
            sold.set()
            may_commit.wait(30)
        connection.close()

    with ThreadPoolExecutor(1) as pool:
        buying = pool.submit(buy)
        sold.wait(30)
        try:
            yield may_commit.set
        finally:
            may_commit.set()
        buying.result()


def test_pausing_returns_only_when_a_sale_under_way_has_ended(market):
    with slow_sale(market[0]) as commit:
        threading.Timer(0.3, commit).start()
        pause("market")

        assert Sale.objects.count() == 1


def test_a_stuck_sale_is_reported_and_the_pause_holds(market, monkeypatch):
    monkeypatch.setattr(gate, "LONGEST_WAIT_SECONDS", 0.05)

    with slow_sale(market[0]):
        pause("store")
        with pytest.raises(gate.StillRunning):
            pause("market")
        with pytest.raises(Paused):
            buy_orders.update(buyer=CAROL, itemdefid=HAT, price=1, quantity=1)


def test_the_commands_say_what_is_still_paused():
    make.itemdef(HAT, name="Hat")

    assert run("pause", "market", "--item", "100") == ["The market is paused for Hat."]
    assert run("pause", "all") == [
        "The market, trading on Steam, the store, granting and crafting are paused."
    ]
    assert run("resume", "store", "--item", "100")[0].startswith("There is no such pause")
    assert run("resume", "all") == ["The market is paused for Hat."]
    assert run("resume", "all", "--item", "100") == ["Nothing is paused."]
    log = Pause.objects.values_list("paused_by", "reason", "resumed_by", "resume_reason")
    assert set(log) == {("command line", "A bug") * 2}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["trading", "--reason", "x"], "invalid choice"),
        (["all", "--reason", " "], "reason"),
        (["all", "--reason", "x", "--item", str(10**30)], "There is no item"),
    ],
)
def test_a_bad_command_pauses_nothing(arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        call_command("pause", *arguments)

    assert not Pause.objects.exists()


def test_the_record_of_a_pause_cannot_be_rewritten():
    pause("market")
    resume("market")

    for tampering in (
        lambda: Pause.objects.update(reason="other"),
        lambda: Pause.objects.update(resumed_at=None),
        Pause.objects.all().delete,
    ):
        with pytest.raises(DatabaseError):
            tampering()
