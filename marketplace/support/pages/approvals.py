"""What waits for a decision: agents' requests, and cases."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.inventory import steam_support
from economy.ledger.models import Case
from marketplace.support import chargebacks, desk
from marketplace.support.actions import RollBack
from marketplace.support.actions.rollbacks import ApproveSteamRequest, read_steps
from marketplace.support.cases import threads
from marketplace.support.models import ApprovalRequest, LogEntry
from marketplace.support.pages.common import get_row, render
from marketplace.support.pages.confirming import ReasonForm, read_ticks, rehearse
from marketplace.support.stale_forms import checks


def decide_request(request: HttpRequest, pk: int) -> HttpResponse:
    asked = get_row(ApprovalRequest.objects.select_related("staff", "player"), pk)
    form = ReasonForm(request)
    check = partial(checks.require_request_as_shown, request.POST.get("shown"))
    approve = partial(desk.approve, request_id=pk, token=form.token, check=check)
    if form.send(approve if "approve" in request.POST else partial(desk.reject, request_id=pk)):
        return redirect("admin:request", pk)
    action = desk.requested_action(asked)
    is_waiting = asked.is_approved is None
    return render(
        request,
        "request",
        f"Request {pk}",
        asked=asked,
        facts=checks.facts_for_request(action) if is_waiting else {},
        entries=LogEntry.objects.filter(request=pk)
        .select_related("staff", "player")
        .order_by("pk"),
        form=form,
        **(
            rehearse(read_steps(action.steps))
            if is_waiting and isinstance(action, RollBack)
            else {}
        ),
    )


def decide_case(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_row(Case.objects.select_related("player"), pk)
    form = ReasonForm(request)
    decision = (
        ApproveSteamRequest(case_id=pk, steamid=case.player_id, token=form.token)
        if "approve" in request.POST
        else threads.closing_of(case, last_read=request.POST.get("last_read", 0))
    )
    if form.submit(lambda: decision):
        return redirect("admin:case", pk)
    asks_rollback = case.topic == Case.Topic.STEAM_SUPPORT_REQUEST and case.closed_at is None
    return render(
        request,
        "case",
        f"Case {pk}: {case.get_topic_display()}",
        case=case,
        trail=chargebacks.credit_trail(case),
        ticked=read_ticks(request),
        details={name: value for name, value in case.details.items() if name != "steps"},
        **threads.context_of(case),
        form=form,
        **(rehearse(steam_support.requested_steps(case)) if asks_rollback else {}),
    )
