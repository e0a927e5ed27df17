"""Reverses a sale unit by unit: only a unit beyond reach is copied, and the buyer keeps none."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from django.db.models import Sum

from economy.ledger import claims, debts, holders, hooks, removals, tracing
from economy.ledger.drafts import Draft, Lot, differing_properties, successor_of
from economy.ledger.holders import Account
from economy.ledger.models import Asset, Move, Origin, Remedy
from economy.ledger.postings import post
from economy.ledger.rollback import copies, plans
from economy.ledger.tracing import Fragment, Span


@dataclass
class Fates:
    """A sale's units, by what the rollback does with them."""

    held: list[Fragment] = field(default_factory=list)
    settled: list[Fragment] = field(default_factory=list)  # given back, or recalled
    removed: list[Fragment] = field(default_factory=list)
    away: list[Fragment] = field(default_factory=list)


def sort_units(delivery: Move) -> Fates:
    fates = Fates()
    for fragment in tracing.follow(delivery):
        if fragment.is_held_by(delivery.target_player_id):
            fates.held.append(fragment)
        elif plans.needs_no_copy(fragment, fragment.handovers):
            fates.settled.append(fragment)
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
    recalled = _units_reversed([delivery])[delivery.pk] if fates.settled else 0
    _reverse_payments(draft, moves, units=delivery.amount - recalled, unrefunded=unrefunded)
    return claims.post_with(draft, claims.lay(fates.away, refunds=not refunds_buyer))


def recall_units(sold: list[Fragment], draft_for: Callable[[int], Draft]) -> None:
    """Destroy these units, and reverse their part of each sale that they went through."""
    carried = defaultdict[Move, list[Fragment]](list)
    for fragment in sold:
        for delivery in fragment.handovers:
            carried[delivery].append(fragment)
    moves = defaultdict[int, list[Move]](list)
    for move in Move.objects.filter(posting__in={each.posting_id for each in carried}):
        moves[move.posting_id].append(move)
    reversed_before = _units_reversed(list(carried))
    # Oldest first, so that a reseller is refunded before they repay, and keeps their buy orders.
    for delivery in sorted(carried, key=lambda move: move.pk):
        sale_id, units = delivery.posting_id, sum(each.quantity for each in carried[delivery])
        draft = draft_for(sale_id)
        for fragment in carried[delivery]:
            if fragment.asset and fragment.handovers[-1] == delivery:
                draft.destroy(fragment.asset, fragment.quantity, lot=fragment.lot)
        _reverse_payments(draft, moves[sale_id], units=units)
        reversal_id = post(draft)
        if reversed_before[delivery.pk] + units == delivery.amount:
            hooks.posting_reversed.run(sale_id, reversal_id)
        else:
            hooks.sale_partly_reversed.run(sale_id, units)


def _units_reversed(deliveries: list[Move]) -> Counter[int]:
    remedies = Remedy.objects.filter(move__in=deliveries).values_list("move")
    return Counter({move_id: int(units) for move_id, units in remedies.annotate(Sum("amount"))})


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


def _reverse_payments(draft: Draft, moves: list[Move], *, units: int, unrefunded: int = 0) -> None:
    [sold] = (move.amount for move in moves if move.itemdef_id is not None)
    for move in sorted(moves, key=lambda move: move.pk):
        each = move.amount // sold
        draft.remedy(move, each * units)
        if move.currency_id is not None:
            _pay_back(draft, move, refund=each * (units - unrefunded), withheld=each * unrefunded)


def _pay_back(draft: Draft, payment: Move, *, refund: int, withheld: int) -> None:
    """The seller gives up all the proceeds. What the buyer does not get yet waits in the sink."""
    # Money that was paid from a hold returns to the wallet: the buy order is no more.
    buyer = payment.source._replace(account=Account.PLAYER)
    if payment.target_player_id is None:
        draft.pay(holders.FEES, buyer, refund)
        return
    for to, amount in (buyer, refund), (holders.SINK, withheld):
        if amount:
            debts.reclaim(draft, steamid=payment.target_player_id, amount=amount, to=to)
