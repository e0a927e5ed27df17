"""When an active offer stops being valid, and the closing of those that have."""

from django.db.models import QuerySet

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger import standings
from offers import market_items
from offers.models import Offer

JOINS = """offers_offer AS offer
    JOIN offers_listing AS listing ON listing.id = offer.listing_id
    JOIN catalog_itemdef AS itemdef ON itemdef.id = listing.itemdef_id"""

IS_ITEM_GONE = f"""listing.quantity = 0 OR NOT ({market_items.OF_ONE_SQL})
    OR EXISTS (SELECT FROM offers_offerbar AS bar WHERE bar.itemdef_id = listing.itemdef_id)"""

# The status that an offer in `JOINS` really has, whether or not it has been saved yet.
VERDICT = f"""CASE
    WHEN offer.status <> 0 THEN offer.status
    WHEN offer.expires_at <= %(now)s THEN {Offer.Status.EXPIRED}
    WHEN {IS_ITEM_GONE} THEN {Offer.Status.INVALID_ITEM}
    WHEN least(offer.price, listing.price) > {standings.balance_sql("offer.buyer_id")}
        THEN {Offer.Status.INVALID_BALANCE}
    ELSE 0 END"""


def untelling_sql(ended: str) -> str:
    """Deletes the sellers' notifications of the offers whose `id` is in the relation `ended`."""
    return f"""DELETE FROM players_notification
        WHERE subject = ANY (ARRAY(SELECT 'offer:' || id FROM {ended}))"""


def closing_sql(scope: str, *, status: str = VERDICT, wait: bool = False) -> str:
    """SQL that gives the active offers in `scope` a final status, and tells their buyers.

    Readers and sweeps do not `wait` for a row that is locked. They skip it, since whoever has it
    is closing it or leaves it for the next of them.
    """
    return f"""
        WITH ending AS (
            SELECT offer.id, listing.itemdef_id, {status} AS status FROM {JOINS}
            WHERE offer.status = 0 AND {scope} AND {status} <> 0
            ORDER BY offer.id FOR NO KEY UPDATE OF offer {"" if wait else "SKIP LOCKED"}
        ), ended AS (
            UPDATE offers_offer AS offer SET status = ending.status, closed_at = %(now)s
            FROM ending WHERE offer.id = ending.id
            RETURNING offer.id, offer.buyer_id, offer.price, offer.status, ending.itemdef_id
        ), told AS (
            INSERT INTO players_notification (player_id, kind, facts, created_at)
            SELECT buyer_id, 'offer_ended', jsonb_build_object(
                'itemdefid', itemdef_id, 'price', price, 'status', status), %(now)s
            FROM ended WHERE status <> {Offer.Status.REMOVED}
                AND NOT EXISTS (SELECT FROM counters_counter WHERE offer_id = ended.id)
        ), untold AS ({untelling_sql("ended")}
        )
        SELECT count(*) AS closed FROM ended"""


_CLOSE_INVALID = Statement("close_invalid_offers", closing_sql("offer.id = ANY (%(ids)s)"), row=int)
_CLOSE = Statement(
    "close_offers",
    closing_sql("offer.id = ANY (%(ids)s)", status="%(status)s::int", wait=True),
    row=int,
)
_CLOSE_ON_LISTINGS = Statement(
    "close_offers_on_listings", closing_sql("offer.listing_id = ANY (%(ids)s)", wait=True)
)


def close_invalid(offer_ids: list[int]) -> int:
    return _CLOSE_INVALID.one(ids=offer_ids, now=clock.now())


def close_invalid_on(listing_ids: list[int]) -> None:
    _CLOSE_ON_LISTINGS.run(ids=listing_ids, now=clock.now())


def close(offer_ids: list[int], status: int) -> None:
    _CLOSE.run(ids=offer_ids, status=status, now=clock.now())


def decline(offers: QuerySet[Offer]) -> int:
    """Decline those that are open, and return how many. An invalid one keeps its true cause."""
    offer_ids = list(offers.filter(status=Offer.Status.ACTIVE).values_list("pk", flat=True))
    close_invalid(offer_ids)
    return _CLOSE.one(ids=offer_ids, status=Offer.Status.DECLINED, now=clock.now())
