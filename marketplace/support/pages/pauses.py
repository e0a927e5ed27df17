"""What is paused and what was, with a supervisor's forms to pause and to resume."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, parse_int
from economy.pauses import gate, service
from economy.pauses.models import Pause, Scope
from marketplace.support import roles
from marketplace.support.actions import Action
from marketplace.support.actions.pauses import Resume, StartPause
from marketplace.support.pages.common import newest_first, render, staff_of
from marketplace.support.pages.confirming import ReasonForm


class PauseForm(ReasonForm):
    what = forms.ChoiceField(
        choices={
            service.ALL: "All of these",
            Scope.MARKET: "The market: listing, bidding, offering and buying",
            Scope.STEAM: "Steam: trades that take things out",
            Scope.STORE: "The store: orders that are not yet paid",
            Scope.GAME: "The game: grants and crafting",
        }
    )
    item = forms.IntegerField(
        required=False, min_value=0, help_text="An itemdefid. Leave it empty for every item."
    )

    def build(self) -> Action:
        return StartPause(what=self.cleaned_data["what"], itemdefid=self.cleaned_data["item"])


class ResumeForm(ReasonForm):
    def build(self) -> Action:
        ticked = self.request.POST.getlist("pause")
        if not ticked:
            raise InvalidInput("Tick at least one pause")
        return Resume(pause_ids=sorted({parse_int(pk, "pause", most=INT64_MAX) for pk in ticked}))


def show(request: HttpRequest) -> HttpResponse:
    wanted = request.GET.get("item")
    item = service.find_item(parse_int(wanted, "item")) if wanted else None
    pausing = PauseForm(request, initial={"item": item and item.pk})
    resuming = ResumeForm(request, auto_id="resume_%s")
    if item:
        pausing.fields["item"].help_text = f"{item.pk} is {item}. Clear it for every item."
    if request.method == "POST":
        roles.require(staff_of(request), StartPause.permission)
        sent, other = (resuming, pausing) if "resume" in request.POST else (pausing, resuming)
        other.is_bound = False
        if sent.submit(sent.build):
            return redirect("admin:pauses")
    ended = Pause.objects.exclude(resumed_at=None).select_related("itemdef")
    return render(
        request,
        "pauses",
        "Pauses",
        in_force=gate.in_force(),
        page=newest_first(request, ended),
        pausing=pausing,
        resuming=resuming,
    )
