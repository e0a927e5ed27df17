"""How marks follow the payments of one posting. Nothing here touches the database."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from economy.ledger.holders import FEES, Account, Holder


class Stamp(NamedTuple):
    """What marked cents carry. Stamps sort by their end."""

    ends_at: datetime
    origin_id: int  # the posting that marked them


Cents = Counter[Stamp]


class Payment(NamedTuple):
    source: Holder
    target: Holder
    amount: int
    marked_until: datetime | None = None

    @property
    def is_internal(self) -> bool:
        """Marks are on a wallet and its hold together, so a move between the two is nothing."""
        return _owner(self.source) is not None and _owner(self.source) == _owner(self.target)


class Place(NamedTuple):
    """Where marks sit: in a player's funds, or on the debt that they repaid."""

    steamid: int
    repaid_debt: bool = False


@dataclass
class Flow:
    """Starts as the players stood before the posting, and gathers the `changes` that it makes."""

    posting_id: int
    now: datetime
    funds: Counter[int] = field(default_factory=Counter)
    marks: defaultdict[Place, Cents] = field(default_factory=lambda: defaultdict(Cents))
    # For a reversal: the marks that the reversed posting brought each player, or as a negative
    # amount took from them, and that no earlier reversal has undone.
    to_undo: defaultdict[int, Cents] | None = None
    changes: Counter[tuple[Place, Stamp]] = field(default_factory=Counter)
    spent: defaultdict[int, Cents] = field(default_factory=lambda: defaultdict(Cents))

    def run(self, payments: Iterable[Payment]) -> None:
        for place, cents in self.marks.items():
            ended = {stamp: n for stamp, n in cents.items() if stamp.ends_at <= self.now}
            self._remove(place, Cents(ended))
        # The fee goes first and so takes unmarked credit, or paying fees would wash marks off.
        for payment in sorted(payments, key=lambda each: each.target != FEES):
            if not payment.is_internal:
                self._give(payment, self._take(payment))

    def _take(self, payment: Payment) -> Cents:
        """Unmarked credit is spent first, and then the marks that end soonest."""
        steamid = payment.source.steamid
        if steamid is None:
            return Cents()
        taken = self._take_back(steamid, payment.amount)
        if _owner(payment.source) is not None:
            self.funds[steamid] -= payment.amount
            marked = self.marks[Place(steamid)]
            spent = _first(marked, marked.total() - self.funds[steamid])
            self._remove(Place(steamid), spent)
            self.spent[steamid] += spent
            taken += spent
        return taken

    def _take_back(self, steamid: int, amount: int) -> Cents:
        """A reversal first takes the marks that came, so that the player's own credit stays."""
        taken = Cents()
        if self.to_undo is not None:
            for place in Place(steamid), Place(steamid, repaid_debt=True):
                found = _first(self.to_undo[steamid] & self.marks[place], amount - taken.total())
                self._remove(place, found)
                self.to_undo[steamid].subtract(found)
                taken += found
        return taken

    def _give(self, payment: Payment, cents: Cents) -> None:
        steamid = payment.target.steamid
        if steamid is None:
            return
        if self.to_undo is not None:
            cents = _first(-self.to_undo[steamid], payment.amount, latest=True)
            self.to_undo[steamid].update(cents)
        if payment.marked_until is not None and payment.marked_until > self.now:
            cents = self._prolonged(cents, payment.amount, payment.marked_until)
        place = Place(steamid, repaid_debt=payment.target.account == Account.DEBT)
        if not place.repaid_debt:
            self.funds[steamid] += payment.amount
        for stamp, amount in cents.items():
            self._change(place, stamp, amount)

    def _prolonged(self, cents: Cents, amount: int, until: datetime) -> Cents:
        """Cents that are marked already keep their origin, so that its trail goes on."""
        marked = Cents({Stamp(until, self.posting_id): amount - cents.total()})
        for stamp, part in cents.items():
            marked[stamp._replace(ends_at=max(stamp.ends_at, until))] += part
        return +marked

    def _remove(self, place: Place, cents: Cents) -> None:
        for stamp, amount in cents.items():
            self._change(place, stamp, -amount)

    def _change(self, place: Place, stamp: Stamp, amount: int) -> None:
        self.changes[place, stamp] += amount
        self.marks[place][stamp] += amount
        if not self.marks[place][stamp]:
            del self.marks[place][stamp]


def parties_to(payments: Iterable[Payment]) -> set[int]:
    sides = (side for each in payments for side in (each.source, each.target))
    return {side.steamid for side in sides if side.steamid is not None}


def marks_among(
    steamids: Iterable[int], marks: defaultdict[Place, Cents]
) -> defaultdict[Place, Cents]:
    """Some players' part of everyone's marks, for a replay. A flow that changes it changes both."""
    places = (Place(steamid, repaid) for steamid in steamids for repaid in (False, True))
    return defaultdict(Cents, {place: marks[place] for place in places})


def net_gains(payments: Iterable[Payment]) -> Counter[int]:
    """What the payments add to each player's wallet and hold together."""
    gains = Counter[int]()
    for payment in payments:
        for holder, sign in (payment.source, -1), (payment.target, 1):
            if (steamid := _owner(holder)) is not None:
                gains[steamid] += sign * payment.amount
    return gains


def _owner(holder: Holder) -> int | None:
    return holder.steamid if holder.account in (Account.PLAYER, Account.HOLD) else None


def _first(cents: Cents, amount: int, *, latest: bool = False) -> Cents:
    """Up to `amount` of the cents that end soonest, or latest."""
    chosen = Cents()
    for stamp in sorted(cents, reverse=latest):
        if amount <= 0:
            break
        chosen[stamp] = min(cents[stamp], amount)
        amount -= chosen[stamp]
    return chosen
