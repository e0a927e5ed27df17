"""Taking an order's goods back, mostly once Steam has returned its money. The order is locked."""

from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from django.db.models import Sum
from django.db.transaction import set_rollback

from economy.base import clock
from economy.ledger import actors, locks
from economy.ledger.actors import Actor, Door
from economy.ledger.clawback import Clawback
from economy.ledger.debt_limit import allowances
from economy.ledger.drafts import Draft
from economy.ledger.models import Case, Claim, Kind, Move
from economy.store import hooks, orders, rerolls
from economy.store.models import Order, OrderLine

_FIGURES = ("units_taken", "units_claimed", "units_lost", "new_debt")


class Taken(NamedTuple):
    posting_ids: list[int]
    units_taken: int
    units_claimed: int
    units_lost: int
    new_debt: int
    worth_claimed: int  # of units in Steam's escrow: debt too, if they go to someone else

    @property
    def most_debt(self) -> int:
        return self.new_debt + self.worth_claimed


def reverse(
    order: Order,
    *,
    kind: Kind,
    actor: Actor,
    reason: str,
    itemids: Collection[int] | None = None,
) -> None:
    """Reverse the lines named by `itemids`, or all. What was reversed before is left alone.

    A refund of the whole order that an agent is waiting for is theirs, whoever hears of it first.
    """
    is_awaited = bool(order.refund_reason)
    if is_awaited and kind == Kind.REFUND and itemids is None:
        actor, reason = actors.agent(order.refund_agent), order.refund_reason
    standing = list(order.lines.filter(reversed_at=None))
    chosen = [line for line in standing if itemids is None or line.itemid in itemids]
    was_taken_back = any(line.reversal_id for line in chosen)
    taken = take_goods(order, chosen, kind=kind, actor=actor, reason=reason)
    order.lines.filter(pk__in=[line.pk for line in chosen]).update(reversed_at=clock.now())

    if len(chosen) < len(standing):
        orders.update(order, status=Order.Status.PARTLY_REFUNDED)
    else:
        is_disputed = kind == Kind.CHARGEBACK or order.status == Order.Status.CHARGED_BACK
        status = Order.Status.CHARGED_BACK if is_disputed else Order.Status.REFUNDED
        orders.update(
            order, status=status, check_at=None, problem="", refund_agent="", refund_reason=""
        )
        if is_awaited:
            allowances.settle(str(order), taken.most_debt if actor.door == Door.SUPPORT else 0)
    _tell_support(order, kind, reason, taken, was_taken_back)
    if kind == Kind.REFUND and any(line.is_random for line in chosen):
        rerolls.watch(order)
    if chosen and actor.door == Door.SUPPORT:
        hooks.agent_refund_finished.run(order, actor, reason, taken.posting_ids)


def take_goods(
    order: Order, lines: Sequence[OrderLine], *, kind: Kind, actor: Actor, reason: str
) -> Taken:
    """A line has one remedy, whoever asks first."""
    clawbacks, posting_ids = [], []
    for line in lines:
        if line.has_goods_out:
            draft = Draft(kind=kind, actor=actor, reason=reason, reference=str(order.pk))
            clawbacks.append(Clawback(draft, order.player_id))
            posting_ids.append(_take_back(line, clawbacks[-1]))
    figures = {name: sum(getattr(each, name) for each in clawbacks) for name in _FIGURES}
    claims = Claim.objects.filter(posting__in=posting_ids)
    worth = claims.aggregate(total=Sum("worth", default=0))["total"]
    return Taken(posting_ids, worth_claimed=int(worth), **figures)


def rehearse(order: Order) -> Taken:
    """What taking all the goods back would come to. It changes nothing."""
    with locks.savepoint():
        lines, actor = list(order.lines.all()), actors.agent("preview")
        taken = take_goods(order, lines, kind=Kind.REFUND, actor=actor, reason="preview")
        set_rollback(True)
    return taken._replace(posting_ids=[])


def _take_back(line: OrderLine, clawback: Clawback) -> int:
    clawback.draft.reverses = line.delivery_id
    delivered = Move.objects.filter(posting=line.delivery_id).select_related("posting")
    moves = list(delivered.order_by("pk"))
    worth = 0 if line.order.is_sandbox else line.worth
    clawback.take_back(dict(zip(moves, _share_out(worth, moves), strict=True)))
    line.reversal_id = posting_id = clawback.post()
    line.save(update_fields=["reversal"])
    return posting_id


def _share_out(worth: int, moves: Sequence[Move]) -> list[int]:
    """Whole cents that add up to `worth`, by the units' prices on the day of the delivery."""
    prices = moves[0].posting.details.get("unit_prices", {})
    weights = [move.amount * prices.get(str(move.itemdef_id), 1) for move in moves]
    total = sum(weights)
    bounds = [worth * reached // total for reached in accumulate(weights, initial=0)]
    return [upper - lower for lower, upper in pairwise(bounds)]


def _tell_support(
    order: Order, kind: Kind, reason: str, taken: Taken, was_taken_back: bool
) -> None:
    if order.is_sandbox:
        return
    figures: dict[str, Any] = {name: getattr(taken, name) for name in _FIGURES}
    if was_taken_back:
        reason += ". Support had already taken the order back"
    if kind == Kind.CHARGEBACK:
        orders.open_case(order, "chargeback", reason, topic=Case.Topic.CHARGEBACK, **figures)
    elif figures["units_lost"] or figures["new_debt"]:
        orders.open_case(order, "short", "refunded, but not all could be taken back", **figures)
