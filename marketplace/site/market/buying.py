"""The three ways to buy: outright, by an offer, and by a buy order."""

from collections.abc import Callable

from django.http import HttpRequest

from economy.base.money import format_cents
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset
from economy.players.models import Player
from marketplace.site import typed, wording
from marketplace.site.actions import action
from offers import buy_orders, haggling, listings
from offers.buy_orders import Placement


@action
def buy(request: HttpRequest, player: Player, asset_id: int) -> str:
    receipt = listings.buy(
        buyer=player.steamid,
        asset_id=asset_id,
        price=typed.parse_price(request.POST.get("price", "")),
        amount=typed.parse_quantity(request.POST.get("quantity", "1")),
    )
    asset = Asset.objects.select_related("itemdef").get(pk=receipt.asset_id)
    bought = wording.units_of(receipt.quantity, asset.itemdef.name)
    sentence = f"You bought {bought} for {wording.paid([receipt])}."
    if asset.is_trade_locked:
        sentence += f" It is trade-locked until {asset.tradable_after:%d %b, %H:%M} UTC."
    return sentence


@action
def make_offer(request: HttpRequest, player: Player, asset_id: int) -> str:
    price = typed.parse_price(request.POST.get("price", ""), least=0)
    haggling.make_offer(buyer=player.steamid, asset_id=asset_id, price=price)
    return f"Your offer of {format_cents(price)} is with the seller."


@action
def place_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    return _bid(buy_orders.place, request, player, itemdefid)


@action
def change_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    return _bid(buy_orders.update, request, player, itemdefid)


@action
def cancel_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    buy_orders.cancel(buyer=player.steamid, itemdefid=itemdefid)
    return "Your buy order is cancelled, and its funds are back in your wallet."


def _bid(
    service: Callable[..., Placement], request: HttpRequest, player: Player, itemdefid: int
) -> str:
    order, receipts = service(
        buyer=player.steamid,
        itemdefid=itemdefid,
        price=typed.parse_price(request.POST.get("price", "")),
        quantity=typed.parse_quantity(request.POST.get("quantity", "1")),
    )
    name = ItemDef.objects.get(pk=itemdefid).name
    sentences = []
    if receipts:
        bought = wording.units_of(sum(each.quantity for each in receipts), name)
        sentences.append(f"You bought {bought} at once for {wording.paid(receipts)}.")
    if order.quantity:
        wanted = wording.units_of(order.quantity, name)
        held = format_cents(order.price * order.quantity)
        sentences.append(f"Your buy order for {wanted} is open, with {held} held for it.")
    return " ".join(sentences)
