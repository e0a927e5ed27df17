"""The form that ends every action: a reason, and a key that makes it act once."""

import secrets
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest
from django.urls import reverse

from economy.base.errors import Refusal
from economy.base.parsing import parse_int
from economy.ledger import rollback
from economy.players.models import Player
from marketplace.support import desk
from marketplace.support.actions import Action
from marketplace.support.models import LogEntry
from marketplace.support.pages.common import next_page, staff_of
from marketplace.support.roles import NotAllowed

_NEWS = {
    LogEntry.Outcome.ASKED_STEAM: "Confirmed by Steam: {}.",
    LogEntry.Outcome.DONE: "Done: {}.",
    LogEntry.Outcome.REQUESTED: "Sent to the supervisors, and nothing has changed yet: {}.",
    LogEntry.Outcome.APPROVED: "Approved and done: {}.",
    LogEntry.Outcome.REJECTED: "Turned down: {}.",
}


class ReasonForm(forms.Form):
    template_name = "support/parts/fields.html"

    reason = forms.CharField(
        max_length=1000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Kept in the log for good. Name the ticket.",
    )
    key = forms.CharField(
        max_length=64, widget=forms.HiddenInput, initial=partial(secrets.token_hex, 16)
    )

    def __init__(self, request: HttpRequest, **options: Any) -> None:
        super().__init__(request.POST if request.method == "POST" else None, **options)
        self.request = request
        self.order_fields([name for name in self.fields if name != "reason"])

    def send(self, service: Callable[..., desk.Receipt]) -> bool:
        """Call a service of the desk if the form is in order. A refusal is shown on the form."""
        if not self.is_valid():
            return False
        fields = self.cleaned_data
        try:
            entry, replayed = service(
                staff=staff_of(self.request), reason=fields["reason"], key=fields["key"]
            )
        except NotAllowed:
            raise
        except Refusal as refusal:
            self.add_error(None, f"{refusal}.")
            return False
        if replayed:
            messages.warning(self.request, f"That form was already sent, as: {entry}.")
        else:
            messages.success(self.request, _NEWS[LogEntry.Outcome(entry.outcome)].format(entry))
        return True

    def submit(self, build: Callable[[], Action]) -> bool:
        return self.send(lambda **who_and_why: desk.submit(build(), **who_and_why))

    @property
    def token(self) -> str:
        """Of the preview that was on the page. Each page writes its fresh one beside the form."""
        return self.request.POST.get("token", "")[:64]


class ActionForm(ReasonForm):
    action: ClassVar[type[Action]]
    model: ClassVar[type[Model]] = Player
    button: ClassVar[str]
    heading: ClassVar[str]
    explanation: ClassVar[str]
    may_need_approval: ClassVar[bool] = False
    advice: ClassVar[str] = ""  # a template that is shown above the fields

    def __init__(self, request: HttpRequest, target: Any) -> None:
        super().__init__(request)
        self.target = target

    def build(self) -> Action:
        entered = {n: v for n, v in self.cleaned_data.items() if n not in ReasonForm.base_fields}
        return self.action(**entered | self.identify())

    def identify(self) -> dict[str, Any]:
        return {"steamid": self.target.pk}

    def back(self) -> str:
        own_page = reverse(f"admin:{self.model._meta.model_name}", args=[self.target.pk])
        return next_page(self.request) or own_page


def read_ticks(request: HttpRequest) -> set[int]:
    """The sales that the agent chose to undo."""
    return {parse_int(each, "sale") for each in request.GET.getlist("sale")}


def rehearse(steps: list[rollback.Step]) -> dict[str, Any]:
    """For `support/parts/preview.html`: what the steps would do now, or what stops them."""
    try:
        return {"preview": rollback.preview(steps)}
    except Refusal as refusal:
        return {"obstacle": str(refusal)}
