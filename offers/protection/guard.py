"""Decides whether a sale is unusual, and so held. A held sale goes through, but cannot pay off."""

from datetime import datetime
from typing import NamedTuple

from django.conf import settings

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger.marks import trade_locks
from offers.protection import usual_prices
from offers.protection.usual_prices import Vote

DEFAULT_FACTOR = 3
# Sales too small to hold are added up for this long, so that splitting one up gains nothing.
SPLITTING_SECONDS = 24 * 3600


class PrecedentRow(NamedTuple):
    """The columns of `columns_for`."""

    price_votes: str
    cents_let_pass: int


class Precedent(NamedTuple):
    """What earlier sales say about one that is about to be made."""

    votes: list[Vote]
    cents_let_pass: int  # by which this seller's recent sales to this buyer were far off, unheld

    @classmethod
    def from_row(cls, row: PrecedentRow) -> "Precedent":
        return cls(usual_prices.parse_votes(row.price_votes), row.cents_let_pass)


class Hold(NamedTuple):
    """Whichever side got too much cannot take it off the site for a while."""

    is_too_low: bool
    usual_price: int
    until: datetime

    @property
    def item_locked_until(self) -> datetime | None:
        return self.until if self.is_too_low else None

    @property
    def proceeds_marked_until(self) -> datetime | None:
        return None if self.is_too_low else self.until


class Verdict(NamedTuple):
    usual_price: int | None
    is_far_off: bool
    is_unusual: bool
    hold: Hold | None  # None also where trade locks are turned off
    casts_vote: bool


def columns_for(buyer: str) -> str:
    """For a statement that has a `listing` and a `now`, and is sent under both players' locks."""
    return f"""{usual_prices.votes_sql("listing.itemdef_id")} AS price_votes, (
        SELECT coalesce(sum(abs(slight.price - usual_price) * slight.quantity), 0)
        FROM offers_sale AS slight
        WHERE slight.seller_id = listing.seller_id AND slight.buyer_id = {buyer}
            AND is_far_off AND NOT is_unusual AND reversal_id IS NULL
            AND slight.created_at > %(now)s::timestamptz - interval '{SPLITTING_SECONDS} seconds'
    ) AS cents_let_pass"""


_PRECEDENT = Statement(
    "sale_precedent",
    f"""SELECT {columns_for("%(buyer)s")}
        FROM (VALUES (%(itemdef)s::bigint, %(seller)s::numeric))
        AS listing (itemdef_id, seller_id)""",
    row=PrecedentRow,
)


def read_precedent(*, itemdefid: int, seller: int, buyer: int) -> Precedent:
    row = _PRECEDENT.one(itemdef=itemdefid, seller=seller, buyer=buyer, now=clock.now())
    return Precedent.from_row(row)


def is_far_off(price: int, usual_price: int) -> bool:
    """The desk's marks and suggested prices ask this even where the guard is off."""
    factor = settings.PRICE_GUARD_FACTOR or DEFAULT_FACTOR
    return bool(price * factor < usual_price or price > usual_price * factor)


def cents_off(*, price: int, quantity: int, usual_price: int | None) -> int:
    """By how much the total is off, if the guard minds this price; otherwise 0."""
    if settings.PRICE_GUARD_FACTOR and usual_price and is_far_off(price, usual_price):
        return abs(price - usual_price) * quantity
    return 0


def is_enough_to_hold(cents: int) -> bool:
    return bool(cents >= max(settings.PRICE_GUARD_MIN_CENTS, 1))


def judge(
    precedent: Precedent, *, seller: int, buyer: int, price: int, quantity: int, now: datetime
) -> Verdict:
    usual_price = usual_prices.from_votes(precedent.votes)
    off = cents_off(price=price, quantity=quantity, usual_price=usual_price)
    is_unusual = off > 0 and is_enough_to_hold(off + precedent.cents_let_pass)
    hold = None
    if usual_price and is_unusual and (until := trade_locks.full_lock_end(now)):
        hold = Hold(price < usual_price, usual_price, until)
    vote = Vote(min(seller, buyer), max(seller, buyer), price, int(now.timestamp()))
    casts_vote = usual_prices.may_cast(vote, precedent.votes)
    return Verdict(usual_price, off > 0, is_unusual, hold, casts_vote)
