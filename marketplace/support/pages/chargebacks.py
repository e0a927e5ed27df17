"""Unwinding the sales that a charged-back top-up paid for."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.ledger.models import Case
from marketplace.support import chargebacks
from marketplace.support.actions import RollBack
from marketplace.support.pages.common import get_row, render
from marketplace.support.pages.confirming import ReasonForm, read_ticks, rehearse


def unwind(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_row(Case.objects.all(), pk)
    steps = chargebacks.steps_to_undo(case, ticked=read_ticks(request))
    form = ReasonForm(request)
    if form.submit(lambda: RollBack(steps=steps, token=form.token, steamid=case.player_id)):
        return redirect("admin:case", pk)
    return render(
        request,
        "unwind_credit",
        f"Case {pk}: unwind the sales",
        case=case,
        form=form,
        **(rehearse(steps) if steps else {"obstacle": "No ticked sale is left to reverse"}),
    )
