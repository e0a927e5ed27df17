"""Reverses a sale unit by unit: only a unit beyond reach is copied, and the buyer keeps none."""

from dataclasses import dataclass, field

from economy.ledger import claims, debts, holders, removals, tracing
from economy.ledger.drafts import Draft, Lot, differing_properties, successor_of
from economy.ledger.holders import Account
from economy.ledger.models import Asset, Move, Origin
from economy.ledger.rollback import copies, plans
from economy.ledger.tracing import Fragment, Span


@dataclass
class Fates:
    """A sale's units, by what the rollback does with them."""

    held: list[Fragment] = field(default_factory=list)
    given_back: list[Fragment] = field(default_factory=list)
    removed: list[Fragment] = field(default_factory=list)
    away: list[Fragment] = field(default_factory=list)


def sort_units(delivery: Move) -> Fates:
    fates = Fates()
    for fragment in tracing.follow(delivery):
        if fragment.is_held_by(delivery.target_player_id):
            fates.held.append(fragment)
        elif plans.was_given_back(fragment.handovers, delivery.source_player_id):
            fates.given_back.append(fragment)
        elif removals.was_removed(fragment):
            fates.removed.append(fragment)
        else:
            fates.away.append(fragment)
    return fates


def reverse(draft: Draft, moves: list[Move], fates: Fates, *, refunds_buyer: bool) -> int:
    [delivery] = (move for move in moves if move.itemdef_id is not None)
    draft.details["refunds_buyer"] = refunds_buyer
    as_sold = copies.as_it_left(delivery)
    # It was tradable when sold. A lock that came later does not follow it back.
    as_sold.tradable_after = None
    restored = tracing.stand_ins_of(delivery)  # by Steam Support, who left the original
    _return_units(draft, fates.held, as_sold, restored)
    for fragment in fates.removed:
        removals.count_towards(draft, fragment)
    lost = (fragment.span for fragment in fates.removed + fates.away)
    copies.mint(draft, as_sold, [rest for span in lost for rest in span.without(restored)])

    unrefunded = 0 if refunds_buyer else sum(fragment.quantity for fragment in fates.away)
    for move in moves:
        draft.remedy(move, move.amount)
        if move.currency_id is not None:
            _reverse_payment(draft, move, withheld=move.amount // delivery.amount * unrefunded)
    return claims.post_with(draft, claims.lay(fates.away, refunds=not refunds_buyer))


def _return_units(draft: Draft, held: list[Fragment], as_sold: Asset, restored: list[Span]) -> None:
    returning: dict[Asset, Asset] = {}
    for fragment in held:
        if (stack := fragment.asset) is None:
            continue
        for span in filter(None, map(fragment.span.overlap, restored)):
            draft.destroy(stack, span.size, lot=_lot_of(span, fragment))
        for span in fragment.span.without(restored):
            if stack not in returning:
                returning[stack] = _put_back(draft, stack, as_sold)
            draft.move_into(stack, returning[stack], span.size, lot=_lot_of(span, fragment))


def _lot_of(span: Span, fragment: Fragment) -> Lot:
    return fragment.lot._replace(offset=fragment.lot.offset + span.start - fragment.span.start)


def _put_back(draft: Draft, stack: Asset, as_sold: Asset) -> Asset:
    returned = successor_of(stack, as_sold.holder, origin=Origin.ROLLBACK)
    for name in "tags", "properties", "is_sandbox", "tradable_after":
        setattr(returned, name, getattr(as_sold, name))
    changed = {*differing_properties(stack.properties, as_sold.properties)}
    if changed := changed | set(stack.tags) ^ set(as_sold.tags):
        draft.details["put_back"] = sorted(changed.union(draft.details.get("put_back", ())))
    return returned


def _reverse_payment(draft: Draft, payment: Move, *, withheld: int) -> None:
    """The seller gives up all the proceeds. What the buyer does not get yet waits in the sink."""
    # Money that was paid from a hold returns to the wallet: the buy order is no more.
    buyer = payment.source._replace(account=Account.PLAYER)
    if payment.target_player_id is None:
        draft.pay(holders.FEES, buyer, payment.amount - withheld)
        return
    for to, amount in (buyer, payment.amount - withheld), (holders.SINK, withheld):
        if amount:
            debts.reclaim(draft, steamid=payment.target_player_id, amount=amount, to=to)
