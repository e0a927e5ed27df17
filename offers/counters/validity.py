"""When an open counter-offer stops being valid, and the closing of those that have."""

from collections.abc import Sequence

from django.db.models import QuerySet

from economy.base import batching, clock, sweeping
from economy.base.sql import Statement
from offers import validity
from offers.counters.models import Counter
from offers.models import Offer

BATCH_SIZE = 500
ADDED, ENDED = "counter_added", "counter_ended"

JOINS = f"{validity.JOINS} JOIN counters_counter AS counter ON counter.offer_id = offer.id"

# The status that a counter in `JOINS` really has. An empty wallet does not end it, since the buyer
# never named this price and may top up. A later deal between the two on that listing does.
VERDICT = f"""CASE
    WHEN counter.status <> 0 THEN counter.status
    WHEN counter.expires_at <= %(now)s THEN {Counter.Status.EXPIRED}
    WHEN {validity.IS_ITEM_GONE} THEN {Counter.Status.INVALID_ITEM}
    WHEN EXISTS (SELECT FROM offers_offer AS later
                 WHERE later.buyer_id = offer.buyer_id AND later.id > offer.id
                     AND later.listing_id = listing.id AND later.status = {Offer.Status.ACCEPTED})
        THEN {Counter.Status.WITHDRAWN}
    ELSE 0 END"""


def closing_sql(scope: str, *, status: str = VERDICT, wait: bool = False) -> str:
    """As `offers.validity.closing_sql`. A counter that has ended leaves no notification."""
    return f"""
        WITH ending AS (
            SELECT offer.id, offer.buyer_id, offer.seller_id, {status} AS status FROM {JOINS}
            WHERE counter.status = 0 AND {scope} AND {status} <> 0
            ORDER BY offer.id FOR NO KEY UPDATE OF counter {"" if wait else "SKIP LOCKED"}
        ), ended AS (
            UPDATE counters_counter SET status = ending.status
            FROM ending WHERE offer_id = ending.id RETURNING ending.*
        ), emitted AS (
            INSERT INTO events_event (name, players, data, created_at)
            SELECT '{ENDED}', ARRAY[buyer_id, seller_id], jsonb_build_object('id', id), %(now)s
            FROM ended
        ), untold AS (
            DELETE FROM players_notification
            WHERE subject = ANY (ARRAY(SELECT 'counter:' || id FROM ended))
        )
        SELECT count(*) AS closed FROM ended"""


_CHOSEN = "offer.id = ANY (%(ids)s)"
_CLOSE_INVALID = Statement("close_invalid_counters", closing_sql(_CHOSEN))
# One that was already invalid keeps the true cause.
_CLOSE = Statement(
    "close_counters",
    closing_sql(_CHOSEN, status=f"coalesce(nullif({VERDICT}, 0), %(status)s::int)", wait=True),
)
_ACCEPT = Statement("accept_counter", closing_sql(_CHOSEN, status="%(status)s::int", wait=True))


def saved_as_open() -> QuerySet[Counter]:
    return Counter.objects.filter(status=Counter.Status.OPEN)


def close(counters: QuerySet[Counter], status: int) -> None:
    if offer_ids := list(counters.values_list("pk", flat=True)):
        _CLOSE.run(ids=offer_ids, status=status, now=clock.now())


def close_as_accepted(offer_id: int) -> None:
    """The caller has locked it and found it open."""
    _ACCEPT.queue(ids=[offer_id], status=Counter.Status.ACCEPTED, now=clock.now())


def close_invalid(offer_ids: Sequence[int]) -> None:
    _CLOSE_INVALID.run(ids=list(offer_ids), now=clock.now())


def sweep() -> None:
    for batch in batching.ids_of(saved_as_open(), BATCH_SIZE):
        sweeping.in_halves(batch, close_invalid, subject="Counter to offer")
