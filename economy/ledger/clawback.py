"""Taking back what the mint gave, for a rollback, a refund or a chargeback."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db.models import Sum

from economy.catalog.models import WALLET
from economy.ledger import claims, debts, holders, removals, tracing
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Claim, Move, Remedy


@dataclass
class Clawback:
    """Builds one posting that reverses grants to a locked player, and nobody else's holdings."""

    draft: Draft
    steamid: int
    units_taken: int = 0
    units_claimed: int = 0
    units_lost: int = 0
    new_debt: int = 0
    _claims: list[Claim] = field(default_factory=list)

    def take_back(self, worth_by_move: Mapping[Move, int]) -> None:
        """Take what no earlier remedy took of these moves from the mint.

        Units out of reach are charged at their share of their move's worth, the cents paid for
        it. Units in Steam's escrow become claims, as do others that nothing is charged for.
        """
        remedies = Remedy.objects.filter(move__in=list(worth_by_move))
        remedied = dict(remedies.values_list("move").annotate(Sum("amount")))
        fragments = defaultdict[Move, list[tracing.Fragment]](list)
        for fragment in tracing.follow(*(move for move in worth_by_move if not move.currency_id)):
            fragments[fragment.path[0]].append(fragment)
        charges = defaultdict[int, int](int)
        for move, worth in worth_by_move.items():
            owed = move.amount - int(remedied.get(move.pk, 0))
            self.draft.remedy(move, owed)
            if move.currency_id is not None:
                charges[move.currency_id] += owed
            else:
                lost = self._take_units(fragments[move], owed=owed, worth=worth)
                self.units_lost += lost
                charges[WALLET] += worth * lost // move.amount
        self.charge(charges)

    def take_fragment(self, fragment: tracing.Fragment, *, worth: int) -> None:
        """Take or claim these units, and charge nothing. `worth` is that of their whole move."""
        self.units_lost += self._take_units([fragment], owed=fragment.quantity, worth=worth)

    def charge(self, amount_by_currency: Mapping[int, int]) -> None:
        for currency, amount in amount_by_currency.items():
            self._charge(amount, currency)

    def post(self) -> int:
        return claims.post_with(self.draft, self._claims)

    def _take_units(self, fragments: list[tracing.Fragment], *, owed: int, worth: int) -> int:
        """Return how many of the units owed are out of reach."""
        in_escrow, lost = [], []
        for whole in fragments:
            fragment = whole._replace(quantity=min(owed, whole.quantity))
            if fragment.quantity == 0:
                break
            if removals.was_removed(fragment):
                removals.count_towards(self.draft, fragment)
            elif fragment.asset and fragment.is_held_by(self.steamid):
                self.draft.destroy(fragment.asset, fragment.quantity, lot=fragment.lot)
                self.units_taken += fragment.quantity
            elif fragment.asset and fragment.asset.sender_id == self.steamid:
                in_escrow.append(fragment)
                self.units_claimed += fragment.quantity
            else:
                lost.append(fragment)
                continue
            owed -= fragment.quantity
        self._claims += claims.lay(in_escrow, worth=worth)
        if owed and not worth:
            self._claims += claims.lay(lost)
        return owed

    def _charge(self, amount: int, currency: int) -> None:
        if amount:
            self.new_debt += debts.reclaim(
                self.draft, steamid=self.steamid, amount=amount, to=holders.SINK, currency=currency
            )


def settle_claims(*, escrowed: Asset, delivered: Asset) -> None:
    """Call after posting a delivery out of escrow, with the sender and the receiver locked.

    What reaches a player who owes it is collected. What goes to anyone else stays with them, and
    the sender owes its worth.
    """
    claims.collect([delivered])
    claims.charge_for_lost(escrowed)
