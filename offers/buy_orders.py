"""Standing bids with held funds. A new or changed one first buys what it can."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import F, QuerySet

from economy.base import clock
from economy.base.parsing import parse_int
from economy.catalog import names
from economy.ledger import actors, holders, locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.models import Kind
from economy.ledger.postings import InsufficientFunds, post
from economy.ledger.standings import Standing
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import PlayerFrozen
from offers import book, errors, market_items, pricing, sales
from offers.models import BuyOrder, Listing
from offers.sales import Receipt
from offers.tagged import bids

MOST_UNITS = 499_999


class Placement(NamedTuple):
    order: BuyOrder  # its quantity is what is still wanted
    receipts: list[Receipt]


@locks.transaction()
def place(
    *, buyer: int, itemdefid: int, price: int, quantity: int, tags: Sequence[str] = ()
) -> Placement:
    """With `tags`, it buys only copies that have them all."""
    standing = lock_for_bid(buyer, itemdefid, price, quantity, tags)
    if find(buyer, itemdefid) is not None:
        raise errors.DuplicateBuyOrder
    if price * quantity > standing.balance:
        raise InsufficientFunds
    order = BuyOrder.objects.create(
        buyer_id=buyer,
        itemdef_id=itemdefid,
        price=price,
        quantity=quantity,
        placed_at=clock.now(),
        tags=bids.required_of(itemdefid, tags),
    )
    return _buy_then_hold(order, standing)


@locks.transaction()
def update(
    *, buyer: int, itemdefid: int, price: int, quantity: int, tags: Sequence[str] | None = None
) -> Placement:
    """The order keeps its place in the queue only if it asks for no more on the same terms.

    Without `tags`, it requires those that it did.
    """
    standing = lock_for_bid(buyer, itemdefid, price, quantity, tags)
    order = get(buyer, itemdefid)
    if price * quantity > standing.balance + order.price * order.quantity:
        raise InsufficientFunds
    _release(order, actors.player(buyer))
    tags = order.tags if tags is None else bids.required_of(itemdefid, tags)
    if (price, tags) != (order.price, order.tags) or quantity > order.quantity:
        order.placed_at = clock.now()
    order.price, order.quantity, order.tags = price, quantity, tags
    return _buy_then_hold(order, standing)


@locks.transaction()
def cancel(*, buyer: int, itemdefid: int) -> None:
    locks.lock_player(buyer)
    end(get(buyer, itemdefid), actors.player(buyer))


def end_all(steamid: int, actor: Actor) -> None:
    """End a locked player's buy orders and give back what they held."""
    for order in book.open_buy_orders().filter(buyer=steamid).order_by("pk"):
        end(order, actor)


def find(buyer: int, itemdefid: int) -> BuyOrder | None:
    return book.open_buy_orders().filter(buyer=buyer, itemdef=itemdefid).first()


def get(buyer: int, itemdefid: int) -> BuyOrder:
    order = find(buyer, itemdefid)
    if order is None:
        raise errors.NoBuyOrder
    return order


def placed_by(buyer: int, *, search: str = "", only_outbid: bool = False) -> QuerySet[BuyOrder]:
    """A player's open orders, newest first, each with its item.

    Its `highest_bid` is the best of the orders that fit every copy that it does.
    """
    own = book.open_buy_orders().filter(buyer=buyer).select_related("itemdef")
    orders = own.filter(names.matching(search, "itemdef__")).annotate(
        highest_bid=bids.highest_for()
    )
    if only_outbid:
        orders = orders.filter(highest_bid__gt=F("price"))
    return orders.order_by("-pk")


def lock_for_bid(
    buyer: int, itemdefid: int, price: int, quantity: int, tags: Sequence[str] | None = None
) -> Standing:
    """`tags` left out are those of the buyer's open order."""
    pricing.parse_price(price)
    parse_int(quantity, "amount", least=1, most=MOST_UNITS)
    if not market_items.select().filter(pk=itemdefid).exists():
        raise errors.ItemNotAvailable
    gate.require_unpaused(Scope.MARKET, [itemdefid])
    locks.lock_books([itemdefid])

    if tags is not None:
        required = bids.required_of(itemdefid, tags)
    else:  # they change only under the book's lock
        required = order.tags if (order := find(buyer, itemdefid)) else []

    def find_players() -> set[int]:
        asks = _asks_for(itemdefid, quantity, price, buyer, required)
        return {buyer, *(each.seller_id for each in asks)}

    standing = locks.lock_discovered(find_players)[buyer]
    if standing.is_frozen:
        raise PlayerFrozen
    if standing.is_trade_banned:
        raise errors.TradeBanned
    return standing


def _asks_for(itemdefid: int, units: int, price: int, buyer: int, tags: list[str]) -> list[Listing]:
    crossing = book.listings_of(itemdefid).filter(price__lte=price).exclude(seller=buyer)
    if tags:
        crossing = crossing.filter(asset__tags__contains=tags)
    return book.first_units(crossing.select_related("asset"), units)


def _buy_then_hold(order: BuyOrder, buyer: Standing) -> Placement:
    actor = actors.player(buyer.steamid)
    receipts = []
    asks = _asks_for(order.itemdef_id, order.quantity, order.price, buyer.steamid, order.tags)
    for listing in asks:
        quantity = min(listing.quantity, order.quantity)
        order.quantity -= quantity
        receipts.append(
            sales.sell(
                listing,
                buyer=buyer,
                price=listing.price,
                quantity=quantity,
                buy_order_id=order.pk,
                actor=actor,
            )
        )
    order.save()
    if order.quantity:
        draft = Draft(kind=Kind.HOLD, actor=actor, details={"itemdefid": order.itemdef_id})
        funds = order.price * order.quantity
        draft.pay(holders.player(buyer.steamid), holders.hold(buyer.steamid), funds)
        post(draft)
    return Placement(order, receipts)


def end(order: BuyOrder, actor: Actor) -> None:
    """Its buyer is locked."""
    _release(order, actor)
    order.quantity = 0
    order.save(update_fields=["quantity"])


def _release(order: BuyOrder, actor: Actor) -> None:
    draft = Draft(kind=Kind.RELEASE, actor=actor, details={"itemdefid": order.itemdef_id})
    funds = order.price * order.quantity
    draft.pay(holders.hold(order.buyer_id), holders.player(order.buyer_id), funds)
    post(draft)
