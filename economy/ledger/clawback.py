"""Taking back what the mint gave, for a rollback, a refund or a chargeback."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db.models import Sum

from economy.catalog.models import WALLET
from economy.ledger import debts, holders, tracing
from economy.ledger.actors import Actor, Door
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Claim, Kind, Move, Remedy
from economy.ledger.postings import post

# A collection must flush the player's inventory, which Steam's own actor would not.
_COLLECTOR = Actor(Door.SYSTEM, "claims")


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
        it. Units in Steam's escrow become claims.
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
                lost = self._take_units(move, fragments[move], owed=owed, worth=worth)
                self.units_lost += lost
                charges[WALLET] += worth * lost // move.amount
        for currency, amount in charges.items():
            self._charge(amount, currency)

    def post(self) -> int:
        posting_id = post(self.draft)
        for claim in self._claims:
            claim.posting_id = posting_id
        Claim.objects.bulk_create(self._claims)
        return posting_id

    def _take_units(
        self, move: Move, fragments: list[tracing.Fragment], *, owed: int, worth: int
    ) -> int:
        """Return how many of the units owed are out of reach."""
        for fragment in fragments:
            quantity = min(owed, fragment.quantity)
            if quantity == 0:
                continue
            if fragment.asset is None:
                if not self._was_removed(fragment):
                    continue
                # The removal now stands for this, so rolling it back must not bring a copy.
                self.draft.remedy(fragment.path[-1], quantity)
            elif fragment.is_held_by(self.steamid):
                self.draft.destroy(fragment.asset, quantity, lot=fragment.lot)
                self.units_taken += quantity
            elif fragment.asset.sender_id == self.steamid:
                share = worth * quantity // move.amount
                self._claims.append(Claim(asset=fragment.asset, quantity=quantity, worth=share))
                self.units_claimed += quantity
            else:
                continue
            owed -= quantity
        return owed

    def _was_removed(self, fragment: tracing.Fragment) -> bool:
        """Support has taken these from the player already, so they are not owed as well."""
        last = fragment.path[-1]
        return last.posting.kind == Kind.REMOVAL and last.source_player_id == self.steamid

    def _charge(self, amount: int, currency: int) -> None:
        if amount:
            self.new_debt += debts.reclaim(
                self.draft, steamid=self.steamid, amount=amount, to=holders.SINK, currency=currency
            )


def settle_claims(*, escrowed: Asset, delivered: Asset) -> None:
    """Call after posting a delivery out of escrow, with the sender and the receiver locked.

    What returns to the sender is collected. What goes to anyone else stays with them, and the
    sender owes its worth once escrow no longer holds enough to meet the claim.
    """
    claims = list(Claim.objects.filter(asset=escrowed, quantity__gt=0).order_by("pk"))
    sender = escrowed.sender_id
    for claim in claims:
        draft = Draft(kind=Kind.COLLECTION, actor=_COLLECTOR, details={"claim": claim.pk})
        if delivered.owner_id == sender:
            settled = min(claim.quantity, delivered.quantity)
        else:
            outstanding = sum(each.quantity for each in claims)
            settled = min(claim.quantity, outstanding - escrowed.quantity)
        if settled <= 0 or sender is None:
            return
        share = claim.worth * settled // claim.quantity
        if delivered.owner_id == sender:
            draft.destroy(delivered, settled)
        else:
            debts.reclaim(draft, steamid=sender, amount=share, to=holders.SINK)
        claim.quantity, claim.worth = claim.quantity - settled, claim.worth - share
        claim.save(update_fields=["quantity", "worth"])
        if draft.moves:
            post(draft)
