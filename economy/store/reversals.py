"""Taking an order's goods back once Steam has returned its money. The order is locked."""

from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import Any

from economy.base import clock
from economy.ledger import actors
from economy.ledger.actors import Actor, Door
from economy.ledger.clawback import Clawback
from economy.ledger.drafts import Draft
from economy.ledger.models import Case, Kind, Move
from economy.store import hooks, orders, rerolls
from economy.store.models import Order, OrderLine

_FIGURES = ("units_taken", "units_claimed", "units_lost", "new_debt")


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
    if order.refund_reason and kind == Kind.REFUND and itemids is None:
        actor, reason = actors.agent(order.refund_agent), order.refund_reason
    standing = list(order.lines.filter(reversed_at=None))
    chosen = [line for line in standing if itemids is None or line.itemid in itemids]
    clawbacks = []
    for line in chosen:
        if line.delivery_id is not None:
            draft = Draft(kind=kind, actor=actor, reason=reason, reference=str(order.pk))
            clawbacks.append(_take_back(line, Clawback(draft, order.player_id)))
        line.reversed_at = clock.now()
        line.save(update_fields=["reversal", "reversed_at"])

    if len(chosen) < len(standing):
        orders.update(order, status=Order.Status.PARTLY_REFUNDED)
    else:
        is_disputed = kind == Kind.CHARGEBACK or order.status == Order.Status.CHARGED_BACK
        status = Order.Status.CHARGED_BACK if is_disputed else Order.Status.REFUNDED
        orders.update(
            order, status=status, check_at=None, problem="", refund_agent="", refund_reason=""
        )
    _tell_support(order, kind, reason, clawbacks)
    if kind == Kind.REFUND and any(line.is_random for line in chosen):
        rerolls.watch(order)
    if chosen and actor.door == Door.SUPPORT:
        posting_ids = [line.reversal_id for line in chosen if line.reversal_id]
        hooks.agent_refund_finished.run(order, actor, reason, posting_ids)


def _take_back(line: OrderLine, clawback: Clawback) -> Clawback:
    clawback.draft.reverses = line.delivery_id
    delivered = Move.objects.filter(posting=line.delivery_id).select_related("posting")
    moves = list(delivered.order_by("pk"))
    worth = 0 if line.order.is_sandbox else line.worth
    clawback.take_back(dict(zip(moves, _share_out(worth, moves), strict=True)))
    line.reversal_id = clawback.post()
    return clawback


def _share_out(worth: int, moves: Sequence[Move]) -> list[int]:
    """Whole cents that add up to `worth`, by the units' prices on the day of the delivery."""
    prices = moves[0].posting.details.get("unit_prices", {})
    weights = [move.amount * prices.get(str(move.itemdef_id), 1) for move in moves]
    total = sum(weights)
    bounds = [worth * reached // total for reached in accumulate(weights, initial=0)]
    return [upper - lower for lower, upper in pairwise(bounds)]


def _tell_support(order: Order, kind: Kind, reason: str, clawbacks: list[Clawback]) -> None:
    if order.is_sandbox:
        return
    figures: dict[str, Any] = {
        name: sum(getattr(each, name) for each in clawbacks) for name in _FIGURES
    }
    if kind == Kind.CHARGEBACK:
        orders.open_case(order, "chargeback", reason, topic=Case.Topic.CHARGEBACK, **figures)
    elif figures["units_lost"] or figures["new_debt"]:
        orders.open_case(order, "short", "refunded, but not all could be taken back", **figures)
