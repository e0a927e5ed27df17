"""The three ways to buy: outright, by an offer, and by a buy order."""

from django.http import HttpRequest
from django.utils.translation import gettext as _

from economy.base.numbers import format_money
from economy.catalog.models import ItemDef
from economy.players.models import Player
from marketplace.site import confirming, shown, tag_labels, typed, wording
from marketplace.site.actions import action
from marketplace.site.market.receipts import bought_sentence, lock_sentences
from offers import buy_orders, haggling, listings
from offers.buy_orders import Placement
from offers.stale_forms import bidding


@action
def buy(request: HttpRequest, player: Player, asset_id: int) -> str:
    price, quantity = _terms(request)
    receipt = listings.buy(
        buyer=player.steamid,
        asset_id=asset_id,
        listing_id=shown.listing_id(request),
        price=price,
        amount=quantity,
    )
    confirming.require(request, confirming.BUYING, price=receipt.price, receipts=[receipt])
    return bought_sentence(receipt, seen=price)


@action
def make_offer(request: HttpRequest, player: Player, asset_id: int) -> str:
    price = typed.parse_price(request.POST.get("price", ""), least=0)
    offer = haggling.make_offer(
        buyer=player.steamid, asset_id=asset_id, listing_id=shown.listing_id(request), price=price
    )
    waiting = {offer.listing.itemdef_id: 1}
    confirming.require(request, confirming.OFFERING, price=price, waiting=waiting)
    return _("Your offer of %(price)s is with the seller.") % {"price": format_money(price)}


@action
def place_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    price, quantity = _terms(request)
    placement = buy_orders.place(
        buyer=player.steamid,
        itemdefid=itemdefid,
        price=price,
        quantity=quantity,
        tags=request.POST.getlist("tag"),
    )
    return _placed(request, placement)


@action
def change_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    price, quantity = _terms(request)
    filled, placement = bidding.update(
        buyer=player.steamid,
        itemdefid=itemdefid,
        price=price,
        quantity=quantity,
        shown=shown.order(request),
        tags=request.POST.getlist("tag") or None,  # a form without the menus keeps them
    )
    ended = _(
        "That is all that you asked for, so it has ended and its funds are back in your wallet."
    )
    return _after_fills(filled, _placed(request, placement) if placement else ended)


@action
def cancel_order(request: HttpRequest, player: Player, itemdefid: int) -> str:
    outcome = bidding.cancel(buyer=player.steamid, itemdefid=itemdefid, shown=shown.order(request))
    done = _("Your buy order is cancelled, and its funds are back in your wallet.")
    return _after_fills(outcome.filled, done)


def _terms(request: HttpRequest) -> tuple[int, int]:
    price = typed.parse_price(request.POST.get("price", ""))
    return price, typed.parse_quantity(request.POST.get("quantity", "1"))


def _after_fills(filled: int, sentence: str) -> str:
    news = shown.since(
        _("your buy order has bought %(items)s") % {"items": wording.count_items(filled)}
    )
    return f"{news} {sentence}" if filled else sentence


def _placed(request: HttpRequest, placement: Placement) -> str:
    order, receipts = placement
    waiting = {order.itemdef_id: order.quantity}
    confirming.require(
        request, confirming.BIDDING, price=order.price, receipts=receipts, waiting=waiting
    )
    item = ItemDef.objects.get(pk=order.itemdef_id)
    sentences = []
    if receipts:
        bought = wording.units_of(sum(each.quantity for each in receipts), item.shown_name)
        sentences.append(
            _("You bought %(items)s at once for %(total)s.")
            % {"items": bought, "total": wording.paid(receipts)}
        )
        sentences += lock_sentences(receipts)
    if order.quantity:
        wanted = wording.units_of(order.quantity, item.shown_name)
        held = format_money(order.price * order.quantity)
        sentences.append(
            _("Your buy order for %(items)s is open, with %(held)s held for it.")
            % {"items": wanted, "held": held}
        )
        if labels := tag_labels.of(request).shown(order.tags, item):
            tags = ", ".join(map(str, labels))
            sentences.append(_("It buys only copies with %(tags)s.") % {"tags": tags})
    return " ".join(sentences)
