"""What other players ask and bid for a seller's copies, and the prices that follow from it."""

from collections.abc import Sequence
from enum import StrEnum

from django.db.models import OuterRef, Subquery

from economy.ledger.models import Asset
from offers import book, summaries
from offers.protection import guard
from offers.summaries import Quote
from offers.tagged import bids


class Rule(StrEnum):
    SUGGESTED = "suggested"
    UNDERCUT = "undercut"
    MATCH_BID = "bid"


def quotes_for(seller: int, assets: Sequence[Asset]) -> dict[int, Quote]:
    """By asset id, for those on the market. The seller's own listings and bids do not count.

    A copy with tags of its own competes only with copies that have them too.
    """
    of_items = summaries.quotes([each.itemdef_id for each in assets])
    rivals = book.open_listings().filter(
        itemdef=OuterRef("itemdef"), asset__tags__contains=OuterRef("tags")
    )
    lowest = Subquery(rivals.exclude(seller=seller).order_by("price").values("price")[:1])
    rows = Asset.objects.filter(pk__in=[each.pk for each in assets], itemdef__in=of_items)
    return {
        pk: of_items[item]._replace(lowest_price=ask, highest_bid=bid)
        for pk, item, ask, bid in rows.values_list(
            "pk", "itemdef", lowest, bids.highest_for(other_than=seller)
        )
    }


def price_by(rule: Rule, quote: Quote) -> int | None:
    """None where the market has nothing for the rule to go by."""
    if rule is Rule.UNDERCUT:
        return quote.lowest_price - 1 or None if quote.lowest_price else None
    return quote.highest_bid if rule is Rule.MATCH_BID else quote.suggested_price


def is_bait(price: int, quote: Quote) -> bool:
    """Anyone can bid a cent, or list one copy for two, and wait for a rule to follow them."""
    known = quote.usual_price or quote.recent_price
    return bool(known and guard.is_far_off(price, known))
