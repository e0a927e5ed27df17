"""A player's offers as they really stand: reading them closes those that are no longer valid."""

from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

import orjson

from economy.base import clock
from economy.base.sql import Statement
from offers import validity
from offers.counters import validity as counter_validity
from offers.counters.models import Counter
from offers.models import Offer
from offers.paging import Page

DEFAULT_PAGE_SIZE = 200
LARGEST_PAGE_SIZE = 1000


class CounterView(NamedTuple):
    price: int
    expires_at: datetime
    status: int

    @property
    def is_open(self) -> bool:
        return self.status == Counter.Status.OPEN


class OfferView(NamedTuple):
    id: int
    buyer: int
    seller: int
    status: int
    price: int
    is_read: bool
    created_at: datetime
    expires_at: datetime
    listing_id: int
    asking_price: int
    is_listed: bool
    itemdefid: int
    itemdef_version: str  # changes with any write to the definition
    asset_id: int
    other_name: str
    other_avatar_url: str
    asset_tags: list[str]
    asset_properties: dict[str, Any]
    counter: CounterView | None = None


class _OfferRow(NamedTuple):
    """Starts as `OfferView` does."""

    id: int
    buyer_id: int
    seller_id: int
    status: int
    price: int
    is_read: bool
    created_at: datetime
    expires_at: datetime
    listing_id: int
    asking_price: int
    is_listed: bool
    itemdef_id: int
    xmin: str
    asset_id: int
    name: str
    avatar_url: str
    tags: list[str]
    properties: str
    saved_status: int
    counter_price: int | None
    counter_expires_at: datetime | None
    counter_status: int | None


class _Box(NamedTuple):
    read_page: Statement[_OfferRow]
    close_invalid: Statement[int]
    least_status: int


def _box(name: str, *, me: str, other: str, least_status: int) -> _Box:
    # Two branches, so that each is read from its own index and a long history is never sorted.
    page = f"""
        SELECT offer.id, offer.buyer_id, offer.seller_id, {validity.VERDICT} AS status,
            offer.price, offer.is_read, offer.created_at, offer.expires_at, offer.listing_id,
            listing.price AS asking_price, listing.quantity > 0 AS is_listed,
            listing.itemdef_id, itemdef.xmin, listing.asset_id, other.name, other.avatar_url,
            asset.tags, asset.properties, offer.status AS saved_status,
            counter.price AS counter_price, counter.expires_at AS counter_expires_at,
            CASE WHEN counter.price > 0 THEN {counter_validity.VERDICT} END AS counter_status
        FROM {validity.JOINS}
        LEFT JOIN LATERAL (SELECT * FROM counters_counter WHERE offer_id = offer.id
                           AND offer.status = {Offer.Status.DECLINED} LIMIT 1) AS counter ON true
        JOIN ledger_asset AS asset ON asset.id = listing.asset_id
        JOIN players_player AS other ON other.steamid = offer.{other}
        WHERE offer.id = ANY (ARRAY(
            (SELECT id FROM offers_offer WHERE {me} = %(steamid)s AND status = 0
             ORDER BY id DESC LIMIT %(skip)s::bigint + %(count)s::bigint)
            UNION ALL
            (SELECT id FROM offers_offer
             WHERE {me} = %(steamid)s AND status <> 0 AND status >= {least_status}
             ORDER BY id DESC LIMIT %(skip)s::bigint + %(count)s::bigint)))
        ORDER BY offer.status <> 0, offer.id DESC OFFSET %(skip)s LIMIT %(count)s"""
    closing = validity.closing_sql(f"offer.{me} = %(steamid)s")
    return _Box(
        Statement(name, page, row=_OfferRow),
        Statement(f"close_{name}", closing, row=int),
        least_status,
    )


_RECEIVED = _box("received_offers", me="seller_id", other="buyer_id", least_status=0)
_SENT = _box("sent_offers", me="buyer_id", other="seller_id", least_status=-3)
_MARK_READ = Statement(
    "mark_offers_read",
    """UPDATE offers_offer SET is_read = true WHERE id IN (
           SELECT id FROM offers_offer WHERE id = ANY (%(ids)s) FOR NO KEY UPDATE SKIP LOCKED)""",
)
_COUNT_UNREAD = Statement(
    "count_unread_offers",
    f"""SELECT count(*) AS unread FROM {validity.JOINS}
        WHERE offer.seller_id = %(steamid)s AND offer.status = 0 AND NOT offer.is_read
            AND {validity.VERDICT} = 0""",
    row=int,
)


def read_received(
    steamid: int, *, page: int = 0, count: int = DEFAULT_PAGE_SIZE
) -> Page[OfferView]:
    """Statuses 0 and up, active first, then newest. Gives `is_read` as it stood, then sets it."""
    offers = _read(_RECEIVED, steamid, page, count)
    if unread := [offer.id for offer in offers.rows if not offer.is_read]:
        _MARK_READ.run(ids=unread)
    return offers


def read_sent(steamid: int, *, page: int = 0, count: int = DEFAULT_PAGE_SIZE) -> Page[OfferView]:
    """Every status, so that a buyer learns why an offer ended."""
    return _read(_SENT, steamid, page, count)


def count_received(steamid: int) -> int:
    """By their saved statuses, as with `count_sent`."""
    return Offer.objects.filter(seller=steamid, status__gte=_RECEIVED.least_status).count()


def count_sent(steamid: int) -> int:
    return Offer.objects.filter(buyer=steamid).count()


def count_unread(steamid: int) -> int:
    return _COUNT_UNREAD.one(steamid=steamid, now=clock.now())


def _read(box: _Box, steamid: int, page: int, count: int) -> Page[OfferView]:
    now = clock.now()
    # One row more than the page holds tells whether there is another.
    window = {"skip": page * count, "count": count + 1}
    read_page = partial(box.read_page.run, steamid=steamid, now=now, **window)
    rows = read_page()
    # Closing an offer moves those after it. The first page shows by itself that none will move.
    may_move = page > 0 or any(row.status != row.saved_status for row in rows)
    if may_move and box.close_invalid.one(steamid=steamid, now=now):
        rows = read_page()
    offers = [
        OfferView._make((*row[:-5], orjson.loads(row.properties), _counter_in(row)))
        for row in rows[:count]
        if row.status >= box.least_status
    ]
    return Page(offers, has_next=len(rows) > count)


def _counter_in(row: _OfferRow) -> CounterView | None:
    return None if row.counter_price is None else CounterView._make(row[-3:])
