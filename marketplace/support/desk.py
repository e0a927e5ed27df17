"""The one way that staff change anything: allowed, with a reason, logged, and once only.

`key` is drawn with a form, so that the form acts once however often it is sent.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from economy.base.errors import NotFound, Refusal
from economy.base.parsing import parse_reason
from economy.ledger import actors, idempotency, locks
from economy.ledger.actors import Actor, Door
from economy.ledger.rollback import NeedsSupervisor
from economy.store.models import Order
from marketplace.support import roles
from marketplace.support.actions import ACTIONS, Action, RefundOrder, RollBack, Warrant
from marketplace.support.models import ApprovalRequest, LogEntry
from marketplace.support.roles import NotAllowed, Permission

Outcome = LogEntry.Outcome
# Runs in an action's transaction, and refuses it if its page is out of date.
Check = Callable[[Action], None]

_APPROVED_BY = ", approved by "  # no username holds a space


class AlreadyDecided(Refusal):
    code = "already_decided"
    message = "This request has already been decided"


class Receipt(NamedTuple):
    entry: LogEntry
    replayed: bool


def _no_check(action: Action) -> None:
    pass


def submit(
    action: Action, *, staff: User, reason: str, key: str, check: Check = _no_check
) -> Receipt:
    """Do it or, if it mints or passes the debt limit of `staff`, put it before the supervisors."""
    roles.require(staff, action.permission)
    warrant = _warrant(staff, reason)

    def perform() -> LogEntry:
        check(action)
        # Even what must wait is run, and undone, so that nothing impossible is requested.
        posting_ids = action.run(warrant)
        if action.mints and not warrant.may_mint:
            raise NeedsSupervisor
        deed = _deed(action, staff, warrant.reason)
        return LogEntry.objects.create(**deed, outcome=Outcome.DONE, posting_ids=posting_ids)

    def request() -> LogEntry:
        deed = _deed(action, staff, warrant.reason)
        waiting = ApprovalRequest.objects.create(**deed)
        return LogEntry.objects.create(**deed, outcome=Outcome.REQUESTED, request=waiting)

    try:
        if isinstance(action, RefundOrder):
            return _refund(action, staff, warrant, check)
        return _once(staff, key, perform)
    except NeedsSupervisor:
        return _once(staff, key, request)


def approve(
    *, request_id: int, token: str, staff: User, reason: str, key: str, check: Check = _no_check
) -> Receipt:
    """For a rollback, `token` is that of the preview which the supervisor saw."""
    roles.require(staff, Permission.SUPERVISE)
    warrant = _warrant(staff, reason)

    def perform() -> LogEntry:
        request = _get_waiting(request_id)
        if request.staff == staff:
            raise NotAllowed("Nobody can approve their own request")
        action = requested_action(request)
        if isinstance(action, RollBack):
            action = replace(action, token=token)
        check(action)
        posting_ids = action.run(_approved(request, warrant))
        return _decide(request, Outcome.APPROVED, staff, warrant.reason, posting_ids)

    receipt = _once(staff, key, perform)
    if not receipt.replayed and (request := receipt.entry.request):
        action = requested_action(request)
        if isinstance(action, RefundOrder):
            action.carry_out(_approved(request, warrant))
    return receipt


def reject(*, request_id: int, staff: User, reason: str, key: str) -> Receipt:
    """A supervisor turns a request down, or the agent who made it withdraws it."""
    roles.require(staff, Permission.ACT)
    reason = parse_reason(reason)

    def perform() -> LogEntry:
        request = _get_waiting(request_id)
        if request.staff != staff:
            roles.require(staff, Permission.SUPERVISE)
        return _decide(request, Outcome.REJECTED, staff, reason, [])

    return _once(staff, key, perform)


def requested_action(request: ApprovalRequest) -> Action:
    return ACTIONS[request.action](**request.arguments)


def log_finished_refund(order: Order, agent: Actor, reason: str, posting_ids: list[int]) -> None:
    """Called by the store, since a sweep may finish what the agent's own request could not."""
    username = agent.name.rpartition(_APPROVED_BY)[2]
    if staff := User.objects.filter(username=username).first():
        deed = _deed(RefundOrder(steamid=order.player_id, orderid=order.pk), staff, reason)
        LogEntry.objects.create(**deed, outcome=Outcome.DONE, posting_ids=posting_ids)


def _refund(action: RefundOrder, staff: User, warrant: Warrant, check: Check) -> Receipt:
    """The order's own state makes it happen once.

    The asking is logged first, since Steam may refund and never answer. The sweep then finishes.
    """
    with locks.transaction():
        action.run(warrant)
        check(action)  # second, so that a form sent twice hears that the order is refunded
        deed = _deed(action, staff, warrant.reason)
        asked = LogEntry.objects.create(**deed, outcome=Outcome.ASKED_STEAM)
    action.carry_out(warrant)
    return Receipt(asked, replayed=False)


def _warrant(staff: User, reason: str) -> Warrant:
    may_mint = roles.allows(staff, Permission.SUPERVISE)
    return Warrant(actors.agent(staff.username), parse_reason(reason), may_mint)


def _approved(request: ApprovalRequest, supervisor: Warrant) -> Warrant:
    asker = actors.agent(f"{request.staff}{_APPROVED_BY}{supervisor.actor.name}")
    return supervisor._replace(actor=asker, reason=request.reason)


def _deed(action: Action, staff: User, reason: str) -> dict[str, Any]:
    return {
        "action": action.name,
        "arguments": action.arguments(),
        "summary": action.describe(),
        "player_id": action.steamid,
        "staff": staff,
        "reason": reason,
    }


def _once(staff: User, key: str, work: Callable[[], LogEntry]) -> Receipt:
    request_key = idempotency.RequestKey(Door.SUPPORT, str(staff.pk), "form", key)
    entry_id, replayed = idempotency.once(request_key, None, lambda: work().pk)
    return Receipt(LogEntry.objects.get(pk=entry_id), replayed)


def _get_waiting(request_id: int) -> ApprovalRequest:
    request = ApprovalRequest.objects.select_related("staff").filter(pk=request_id).first()
    if request is None:
        raise NotFound(f"There is no request {request_id}")
    if request.is_approved is not None:
        raise AlreadyDecided
    return request


def _decide(
    request: ApprovalRequest, outcome: str, staff: User, reason: str, posting_ids: list[int]
) -> LogEntry:
    # Claimed after the action, as the lock order has it. Whoever comes second is undone whole.
    waiting = ApprovalRequest.objects.filter(pk=request.pk, is_approved=None)
    if not waiting.update(is_approved=outcome == Outcome.APPROVED, decided_by=staff):
        raise AlreadyDecided
    deed = _deed(requested_action(request), staff, reason)
    return LogEntry.objects.create(
        **deed, outcome=outcome, request=request, posting_ids=posting_ids
    )
