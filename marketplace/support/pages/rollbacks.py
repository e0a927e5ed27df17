"""Rolling back one posting, or all that a hijacker did."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.ledger import rollback
from economy.ledger.models import Case, Kind, Posting
from economy.ledger.rollback import State, Step
from economy.players.models import Player
from marketplace.support import hijacks, losses, queues, timeline
from marketplace.support.actions import RollBack
from marketplace.support.pages.common import get_row, render
from marketplace.support.pages.confirming import ReasonForm, read_ticks, rehearse
from marketplace.support.wording import MINUTE
from offers.models import Sale

DEFAULT_WINDOW = timedelta(days=3)


class Way(NamedTuple):
    label: str
    steps: list[Step]


class MinuteField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, MINUTE)

    def validate(self, value: datetime) -> None:
        super().validate(value)
        if not 2000 <= value.year < 3000:
            raise forms.ValidationError(self.error_messages["invalid"])


class WindowForm(forms.Form):
    template_name = "support/parts/fields.html"

    start = MinuteField(label="From (UTC)")
    end = MinuteField(label="Until (UTC)")

    def clean(self) -> None:
        times = self.cleaned_data
        if len(times) == 2 and times["start"] >= times["end"]:
            raise forms.ValidationError("The window must end after it starts.")


def roll_back(request: HttpRequest, pk: int) -> HttpResponse:
    posting = get_row(Posting.objects.all(), pk)
    if posting.kind not in rollback.REVERSIBLE_KINDS:
        raise InvalidInput(f"{posting} is not of a kind that can be rolled back")
    plan = rollback.plan(posting)
    ways = _ways_to_reverse(plan)
    # The form names the way that it previewed, so a change of state cannot swap it for another.
    chosen = request.GET.get("way") or next(iter(ways), "")
    steps = ways[chosen].steps if chosen in ways else []
    [event] = timeline.events_of([posting])
    form = ReasonForm(request)
    if form.submit(lambda: RollBack(steps=steps, token=form.token, steamid=event.steamid)):
        return redirect("admin:posting", pk)
    if ways and not steps:
        chosen = next(iter(ways))
    return render(
        request,
        "rollback",
        f"Roll back {str(posting).lower()}",
        event=event,
        state=plan.state,
        resales=hijacks.sales_in_full().filter(pk__in=plan.resales).order_by("pk"),
        ways=ways,
        chosen=chosen,
        form=form,
        **(rehearse(ways[chosen].steps) if ways else {}),
    )


def choose_trades(request: HttpRequest, pk: int) -> HttpResponse:
    victim = get_row(Player.objects.all(), pk)
    window, sales = _read_window(request, victim)
    context: dict[str, Any] = {"victim": victim, "window": window, "reports": _reports_by(victim)}
    if window.is_valid():
        context |= {
            "trades": hijacks.follow(sales, victim=pk, start=window.cleaned_data["start"]),
            "ticked": read_ticks(request),
            "losses": losses.still_lost(victim=pk, **window.cleaned_data, most=hijacks.MOST_LOSSES),
        }
    return render(request, "hijack", f"Unwind a hijack of {victim}", **context)


def unwind(request: HttpRequest, pk: int) -> HttpResponse:
    victim = get_row(Player.objects.all(), pk)
    _, sales = _read_window(request, victim)
    steps = hijacks.steps_to_undo(sales, victim=pk, ticked=read_ticks(request))
    form = ReasonForm(request)
    if form.submit(lambda: RollBack(steps=steps, token=form.token, steamid=pk)):
        return redirect("admin:player", pk)
    return render(
        request,
        "unwind",
        f"Unwind a hijack of {victim}",
        victim=victim,
        form=form,
        **(rehearse(steps) if steps else {"obstacle": "No ticked trade is left to reverse"}),
    )


def _ways_to_reverse(plan: rollback.Plan) -> dict[str, Way]:
    """The fullest way comes first."""
    pk, ways = plan.posting.pk, {}
    if plan.state == State.HELD:
        ways["full"] = Way("Reverse it", plan.steps)
    if plan.state == State.RESOLD:
        ways["chain"] = Way("Unwind the chain, newest first", plan.steps)
    if plan.state in (State.HELD, State.REVERSED):
        return ways
    if plan.state == State.OUT_OF_REACH and plan.resales and len(steps := plan.steps) > 1:
        ways["chain"] = Way("Unwind the chain as far as it reaches", steps)
    if plan.posting.kind == Kind.SALE:
        ways["seller"] = Way("One-sided: the seller is the victim", [Step(pk, True)])
        ways["buyer"] = Way("One-sided: the buyer is the victim", [Step(pk, True, True)])
    else:
        ways["rest"] = Way("One-sided: take back what is left", [Step(pk, True)])
    return ways


def _reports_by(victim: Player) -> QuerySet[Case]:
    return queues.open_cases().filter(player=victim, topic=Case.Topic.PLAYER_REPORT)


def _read_window(request: HttpRequest, victim: Player) -> tuple[WindowForm, list[Sale]]:
    """Unless one is given, it runs from some days before the victim's report until now."""
    now = clock.now()
    reported_at = min((case.opened_at for case in _reports_by(victim)), default=now)
    usual = {"start": reported_at - DEFAULT_WINDOW, "end": now + timedelta(minutes=1)}
    in_minutes = {name: time.replace(second=0, microsecond=0) for name, time in usual.items()}
    window = WindowForm(in_minutes | request.GET.dict())
    if not window.is_valid():
        return window, []
    try:
        return window, hijacks.sales_in_window(victim=victim.pk, **window.cleaned_data)
    except InvalidInput as refusal:
        window.add_error(None, f"{refusal}.")
        return window, []
