"""Takes back units that should never have been made, wherever sales on the site took them.

Unlike a sale's rollback it deals with single units, so honest ones that were sold along with them
stay where they are. Each mint is remedied whole, and so only once.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from django.db.models import QuerySet

from economy.catalog.models import WALLET
from economy.ledger import locks, tracing
from economy.ledger.actors import Actor
from economy.ledger.clawback import Clawback
from economy.ledger.drafts import Draft
from economy.ledger.holders import Account
from economy.ledger.models import Kind, Move
from economy.ledger.postings import post
from economy.ledger.rollback import copies, sales
from economy.ledger.rollback.whereabouts import Whereabouts, whereabouts_of
from economy.ledger.tracing import Fragment, Span


@dataclass(frozen=True)
class Terms:
    worth: Mapping[int, int]  # by itemdefid: the cents charged for a unit that is gone
    left_out: Collection[int] = ()  # no sale that these players took part in is unwound

    def charge_for(self, fragment: Fragment) -> int:
        """Cents for each unit. Whoever sold it for more than its worth does not keep the rest."""
        worth = self.worth.get(fragment.path.first.itemdef_id or 0, 0)
        handovers = fragment.handovers
        return max(worth, handovers[0].posting.details.get("price", 0)) if handovers else worth


@dataclass
class Tally:
    """What became of the units of some mints. A currency's units are only `made`."""

    made: int = 0
    units: Counter[Whereabouts] = field(default_factory=Counter)
    refunded: int = 0  # cents, to the last buyers
    charged: int = 0  # cents, for what is gone

    def count(self, fragment: Fragment, place: Whereabouts, terms: Terms) -> None:
        self.units[place] += fragment.quantity
        if place == Whereabouts.SOLD:
            self.refunded += fragment.handovers[-1].posting.details["price"] * fragment.quantity
        elif place == Whereabouts.GONE:
            self.charged += terms.charge_for(fragment) * fragment.quantity


def unremedied(moves: QuerySet[Move]) -> QuerySet[Move]:
    """Those of the moves that minted something for a player, and that nothing has made good."""
    return moves.filter(source_account=Account.MINT, target_account=Account.PLAYER, remedies=None)


def survey(mints: QuerySet[Move], terms: Terms, *, crafts: QuerySet[Move]) -> dict[int, Tally]:
    """By posting, what `perform` would find now. It locks nobody.

    `crafts` are all the mints of the same recall: a unit that went into one comes back out.
    """
    moves = _read(mints)
    fragments = _follow(moves)
    ends = {each.path[-1].posting_id for each in fragments if _was_crafted(each)}
    undone = _whole_crafts(crafts.filter(posting__in=ends)) if ends else set()
    tallies = _tally_mints(moves)
    for fragment in fragments:
        is_back = fragment.path[-1].posting_id in undone and not fragment.handovers
        place = Whereabouts.HELD if is_back else whereabouts_of(fragment, terms.left_out)
        tallies[fragment.path.first.posting_id].count(fragment, place, terms)
    return tallies


@locks.transaction()
def perform(
    mints: QuerySet[Move], terms: Terms, *, actor: Actor, reason: str, reference: str
) -> dict[int, Tally]:
    """Recall these mints, and say by posting what was found. Give crafts newest first."""
    batch = _Batch(mints, terms, actor, reason, reference)
    locks.lock_discovered(batch.trace)
    if batch.return_materials():
        batch.trace()
    return batch.take_back()


@dataclass
class _Batch:
    mints: QuerySet[Move]
    terms: Terms
    actor: Actor
    reason: str
    reference: str
    moves: list[Move] = field(default_factory=list)
    fragments: list[Fragment] = field(default_factory=list)

    def trace(self) -> set[int]:
        """Read afresh, and name the players whom the recall may touch."""
        self.moves = _read(self.mints)
        self.fragments = _follow(self.moves)
        resales = (move for each in self.fragments for move in each.handovers)
        return {move.target_player_id for move in (*self.moves, *resales) if move.target_player_id}

    def return_materials(self) -> bool:
        """A craft that loses all its products is undone. Say whether any was.

        Tracing then follows the returned materials, so a loop of crafts unwinds to where it began.
        """
        crafted = [move.pk for move in self.moves if move.posting.kind == Kind.EXCHANGE]
        if not crafted:
            return False
        crafts = _whole_crafts(Move.objects.filter(pk__in=crafted))
        spent = Move.objects.filter(posting__in=crafts, target_account=Account.SINK, remedies=None)
        in_order = spent.select_related("source_asset").order_by("posting", "pk")
        for craft_id, materials in groupby(in_order, lambda move: move.posting_id):
            draft = self._draft(reverses=craft_id)
            for move in materials:
                draft.remedy(move, move.amount)
                copies.mint(draft, copies.as_it_left(move), [Span.of(move)])
            post(draft)
        return bool(crafts)

    def take_back(self) -> dict[int, Tally]:
        tallies = _tally_mints(self.moves)
        clawbacks = self._clawbacks()
        sold = []
        for fragment in self.fragments:
            mint, place = fragment.path.first, whereabouts_of(fragment, self.terms.left_out)
            tallies[mint.posting_id].count(fragment, place, self.terms)
            if place == Whereabouts.SOLD:
                sold.append(fragment)
            else:
                worth = self.terms.charge_for(fragment) * mint.amount
                clawbacks[mint.target_player_id].take_fragment(fragment, worth=worth)
        sales.recall_units(sold, self._draft)
        for steamid, clawback in clawbacks.items():
            clawback.charge(self._owed(steamid, tallies))
            clawback.post()
        return tallies

    def _clawbacks(self) -> dict[int | None, Clawback]:
        """One posting for each player, whose remedies name all the mints that it reverses."""
        clawbacks: dict[int | None, Clawback] = {}
        for move in self.moves:
            steamid = move.target_player_id
            if steamid not in clawbacks:
                clawbacks[steamid] = Clawback(self._draft(move.posting_id), steamid or 0)
            clawbacks[steamid].draft.remedy(move, move.amount)
        return clawbacks

    def _owed(self, steamid: int | None, tallies: dict[int, Tally]) -> Counter[int]:
        """By currency."""
        own = [move for move in self.moves if move.target_player_id == steamid]
        owed = Counter({WALLET: sum(tallies[pk].charged for pk in {m.posting_id for m in own})})
        for move in own:
            if move.currency_id is not None:
                owed[move.currency_id] += move.amount
        return owed

    def _draft(self, reverses: int) -> Draft:
        return Draft(
            kind=Kind.RECALL,
            actor=self.actor,
            reason=self.reason,
            reference=self.reference,
            reverses=reverses,
        )


def _read(mints: QuerySet[Move]) -> list[Move]:
    return list(unremedied(mints).select_related("posting").order_by("pk"))


def _follow(moves: Iterable[Move]) -> list[Fragment]:
    return tracing.follow(*(move for move in moves if move.itemdef_id is not None))


def _tally_mints(moves: Iterable[Move]) -> dict[int, Tally]:
    tallies = defaultdict[int, Tally](Tally)
    for move in moves:
        tallies[move.posting_id].made += move.amount
    return tallies


def _was_crafted(fragment: Fragment) -> bool:
    return fragment.asset is None and fragment.path[-1].posting.kind == Kind.EXCHANGE


def _whole_crafts(mints: QuerySet[Move]) -> set[int]:
    """The crafts that made nothing but these."""
    chosen = dict(mints.filter(posting__kind=Kind.EXCHANGE).values_list("pk", "posting"))
    products = Move.objects.filter(posting__in=set(chosen.values()), source_account=Account.MINT)
    partial = {craft for pk, craft in products.values_list("pk", "posting") if pk not in chosen}
    return set(chosen.values()) - partial
