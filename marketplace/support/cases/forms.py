"""The forms on a case's page. A refused one comes back on a page of its own, with its text."""

from typing import Any

from django import forms
from django.http import HttpRequest

from economy.base.errors import NotFound
from economy.ledger.models import Case
from marketplace.support.actions import cases
from marketplace.support.pages.forms import ActionForm


class CaseForm(ActionForm):
    model = Case

    def identify(self) -> dict[str, Any]:
        return {"steamid": self.target.player_id, "case_id": self.target.pk}


class TakeForm(CaseForm):
    action, button, heading = cases.TakeCase, "Take the case", "Take case {0.pk}"
    explanation = "The queue shows your colleagues that you are working on it."

    taken_from = forms.CharField(required=False, max_length=150, widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, target: Case) -> None:
        super().__init__(request, target)
        self.initial = {"taken_from": target.taken_by}


class HandBackForm(CaseForm):
    action, button, heading = cases.HandBackCase, "Hand it back", "Hand case {0.pk} back"
    explanation = "It waits in the queue for anyone to take."


class NoteForm(CaseForm):
    action, button, heading = cases.NoteOnCase, "Add the note", "Add a note on case {0.pk}"
    explanation = "All staff can read a note. The player cannot."

    def __init__(self, request: HttpRequest, target: Case) -> None:
        super().__init__(request, target)
        self.fields["reason"].label = "Note for staff"


class ReplyForm(CaseForm):
    action, button, heading = cases.ReplyToPlayer, "Send to the player", "Reply in case {0.pk}"
    explanation = "Whoever is signed in to the account reads this, without your name."

    last_read = forms.IntegerField(min_value=0, widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, target: Case) -> None:
        super().__init__(request, target)
        if not hasattr(target, "report"):
            raise NotFound("The player did not open this case, and cannot read it")
        self.initial = {"last_read": target.report.messages.latest("pk").pk}
        self.fields["reason"].label, self.fields["reason"].help_text = "Reply to the player", ""


CASE_FORMS = {form.action.name: form for form in (TakeForm, HandBackForm, NoteForm, ReplyForm)}
