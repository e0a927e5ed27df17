"""Rolling back one posting, or all that a hijacker did."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int
from economy.ledger import rollback
from economy.ledger.models import Kind, Posting
from economy.ledger.rollback import State, Step
from economy.players.models import Player
from marketplace.support import hijacks, timeline
from marketplace.support.actions import RollBack
from marketplace.support.pages.common import get_row, render
from marketplace.support.pages.confirming import ReasonForm, rehearse
from offers.models import Sale

DEFAULT_WINDOW = timedelta(days=3)


class Way(NamedTuple):
    label: str
    steps: list[Step]


class MinuteField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")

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
    title = f"Unwind a hijack of {victim}"
    if not window.is_valid():
        return render(request, "hijack", title, victim=victim, window=window)
    losses = hijacks.other_losses(victim=pk, **window.cleaned_data)
    return render(
        request,
        "hijack",
        title,
        victim=victim,
        window=window,
        trades=hijacks.follow(sales, victim=pk, start=window.cleaned_data["start"]),
        losses=timeline.events_of(losses, seen_by=pk),
    )


def unwind(request: HttpRequest, pk: int) -> HttpResponse:
    victim = get_row(Player.objects.all(), pk)
    _, sales = _read_window(request, victim)
    ticked = {parse_int(each, "sale") for each in request.GET.getlist("sale")}
    steps = hijacks.steps_to_undo(sales, victim=pk, ticked=ticked)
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
    if plan.posting.kind == Kind.SALE:
        ways["seller"] = Way("One-sided: the seller is the victim", [Step(pk, True)])
        ways["buyer"] = Way("One-sided: the buyer is the victim", [Step(pk, True, True)])
    else:
        ways["rest"] = Way("One-sided: take back what is left", [Step(pk, True)])
    return ways


def _read_window(request: HttpRequest, victim: Player) -> tuple[WindowForm, list[Sale]]:
    end = clock.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    window = WindowForm({"start": end - DEFAULT_WINDOW, "end": end} | request.GET.dict())
    if not window.is_valid():
        return window, []
    try:
        return window, hijacks.sales_in_window(victim=victim.pk, **window.cleaned_data)
    except InvalidInput as refusal:
        window.add_error(None, f"{refusal}.")
        return window, []
