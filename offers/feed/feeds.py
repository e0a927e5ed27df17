"""The two feeds. Names and fields are those that bots know from Mannco's WebSocket."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from economy.events import reading
from economy.events.models import Event, Name
from economy.ledger.holders import Account
from economy.ledger.models import Posting
from offers.counters import validity as counters
from offers.counters.models import Counter
from offers.feed import effects
from offers.feed.effects import Effect
from offers.models import Offer, Sale

EVENTS_PER_CALL = 200

# Triggers write these, whole.
_OF_THE_BOOK = (
    *("listing_added", "price_changed", "listing_updated", "listing_removed"),
    *("buyorder_added", "buyorder_updated", "buyorder_removed"),
)
_OFFER_ADDED, _OFFER_ENDED = _OF_OFFERS = "offer_added", "offer_ended"
_OF_COUNTERS = counters.ADDED, counters.ENDED

Told = tuple[str, dict[str, Any]]  # a name and its data


class Feed(NamedTuple):
    entries: list[tuple[Event, Told]]  # one event of the log may be told as several
    cursor: int


def of_market(after: int | None) -> Feed:
    """It names no player."""
    events, cursor = _read(after, names=[*_OF_THE_BOOK, Name.SALE])
    sales = _sales_in(events)

    def tell(event: Event) -> Told:
        if event.name == Name.SALE:
            return "item_sold", _of_sale(sales[event.posting_id])
        return event.name, event.data

    return Feed([(event, tell(event)) for event in events], cursor)


def of_player(steamid: int, after: int | None) -> Feed:
    names = [*_OF_THE_BOOK, *_OF_OFFERS, *_OF_COUNTERS, Name.POSTING, Name.SALE]
    events, cursor = _read(after, names=names, player=steamid)
    sales, done = _sales_in(events), effects.of_events(events)
    postings = Posting.objects.filter(
        pk__in=[each.posting_id for each in events if each.posting_id]
    )
    causes = dict(postings.values_list("pk", "kind"))
    offer_ids = [each.data["id"] for each in events if each.name in _OF_OFFERS + _OF_COUNTERS]
    offer_ids += [sale.offer_id for sale in sales.values() if sale.offer_id]
    offers = Offer.objects.select_related("listing", "counter").in_bulk(offer_ids)

    def tell(event: Event) -> Iterator[Told]:
        if event.name in _OF_OFFERS + _OF_COUNTERS and event.data["id"] not in offers:
            return  # it was past CLOSED_OFFER_DAYS
        if event.name in _OF_OFFERS:
            yield _of_offer(event.name, offers[event.data["id"]])
        elif event.name in _OF_COUNTERS:
            yield _of_counter(event.name, offers[event.data["id"]])
        elif event.posting_id is None:
            yield event.name, event.data
        else:
            if sale := sales.get(event.posting_id):
                if sale.offer_id and offers[sale.offer_id].status == Offer.Status.ACCEPTED:
                    yield _of_offer(_OFFER_ENDED, offers[sale.offer_id])
                yield _of_own_sale(sale, steamid)
            yield from _of_effect(done[event.posting_id][steamid], causes[event.posting_id])

    return Feed([(event, told) for event in events for told in tell(event)], cursor)


def _read(after: int | None, **wanted: Any) -> reading.Batch:
    if after is None:
        return reading.Batch([], reading.head())
    return reading.read(after, count=EVENTS_PER_CALL, **wanted)


def _sales_in(events: list[Event]) -> dict[int | None, Sale]:
    sale_ids = [each.posting_id for each in events if each.name == Name.SALE]
    return Sale.objects.select_related("listing").in_bulk(sale_ids)


def _of_sale(sale: Sale) -> dict[str, Any]:
    return {
        "id": sale.pk,
        "listingId": sale.listing_id,
        "assetId": str(sale.listing.asset_id),
        "itemId": sale.itemdef_id,
        "price": sale.price,
        "amount": sale.quantity,
    }


def _of_own_sale(sale: Sale, steamid: int) -> Told:
    data = _of_sale(sale) | {"offerId": sale.offer_id, "buyorderId": sale.buy_order_id}
    if sale.seller_id == steamid:
        return "item_sold", data | {"fee": sale.fee}
    return "item_bought", data


def _of_offer(name: str, offer: Offer) -> Told:
    return name, {
        "id": offer.pk,
        "listingId": offer.listing_id,
        "assetId": str(offer.listing.asset_id),
        "itemId": offer.listing.itemdef_id,
        "from": str(offer.buyer_id),
        "to": str(offer.seller_id),
        "price": offer.price,
        # Any status but the first is final, so the row still says how the offer ended.
        "status": offer.status if name == _OFFER_ENDED else Offer.Status.ACTIVE.value,
    }


def _of_counter(name: str, offer: Offer) -> Told:
    status = offer.counter.status if name == counters.ENDED else Counter.Status.OPEN.value
    return name, _of_offer(name, offer)[1] | {"price": offer.counter.price, "status": status}


def _of_effect(effect: Effect, cause: str) -> Iterator[Told]:
    if effect.stacks or effect.currencies:
        items = [
            {"assetId": str(each.asset_id), "itemId": each.itemdefid, "change": each.units}
            for each in effect.stacks.values()
        ]
        currencies = [{"id": pk, "change": change} for pk, change in effect.currencies.items()]
        yield "inventory_changed", {"cause": cause, "items": items, "currencies": currencies}
    if wallet := effect.wallet:
        changes = {
            "change": wallet[Account.PLAYER],
            "heldChange": wallet[Account.HOLD],
            "debtChange": -wallet[Account.DEBT],
        }
        yield "balance_changed", {"cause": cause, **changes}
