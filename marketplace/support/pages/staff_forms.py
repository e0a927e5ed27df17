"""The forms that add, change and reset staff accounts."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import password_validation
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.crypto import salted_hmac

from marketplace.invitations import service as invitations
from marketplace.support import desk
from marketplace.support.actions import Action, staff
from marketplace.support.pages.confirming import ActionForm
from marketplace.support.roles import ROLES, SUPERUSER


class StaffForm(ActionForm):
    model = User

    def identify(self) -> dict[str, Any]:
        return {"username": self.target.username}

    def back(self) -> str:
        return reverse("admin:staff")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if password:
            named = self.target or User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password


class InvitingForm(StaffForm):
    """Its action may make a link, which is then shown to whoever sent the form."""

    def build(self) -> Action:
        self.cleaned_data["code"] = self._code()
        return super().build()

    def send(self, service: Callable[..., desk.Receipt]) -> bool:
        is_done = super().send(service)
        if is_done and (account := invitations.find_account(code := self._code())):
            told = {
                "account": account,
                "link": invitations.link_of(code),
                "hours": invitations.HOURS,
            }
            messages.warning(
                self.request, render_to_string("support/parts/invitation_link.html", told)
            )
        return is_done

    def _code(self) -> str:
        """Only its digest is stored, yet a form that is sent twice must show the same link."""
        form = [self.request.user.pk, self.cleaned_data["key"], self.identify()]
        return salted_hmac("staff-invitation", ascii(form), algorithm="sha256").hexdigest()


def _role_field(*more: str) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(role, role.capitalize()) for role in (*ROLES, *more)])


def password_field(**options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(strip=False, max_length=200, widget=widget, **options)


class AddStaffForm(InvitingForm):
    action, button, heading = staff.AddStaff, "Add the account", "Add a staff account"
    explanation = (
        "You get a link to send them. With it they choose a password and set up an authenticator."
    )

    username = forms.CharField(max_length=150, validators=[User.username_validator])
    role = _role_field()
    password = password_field(
        required=False,
        help_text="Optional. The link then works only with it, so send it another way.",
    )

    def identify(self) -> dict[str, Any]:
        return {"username": User.normalize_username(self.cleaned_data["username"])}


class ChangeStaffForm(StaffForm):
    action, button, heading = staff.ChangeStaff, "Save", "Change the account {}"
    explanation = "The log names every account, so one is switched off and never deleted."

    role = _role_field()
    is_active = forms.BooleanField(required=False, label="Can sign in")

    def __init__(self, request: HttpRequest, target: User) -> None:
        super().__init__(request, target)
        self.initial = {"role": target.groups.first(), "is_active": target.is_active}
        if target.is_superuser:
            self.fields["role"] = _role_field(SUPERUSER)
            self.initial["role"] = SUPERUSER


class ResetSignInForm(InvitingForm):
    action, button, heading = staff.ResetSignIn, "Reset", "Reset the sign-in of {}"
    explanation = (
        "This lifts any lock-out. If they are left with no authenticator, you get a new link to "
        "send them. Be sure who is asking."
    )

    forgets_device = forms.BooleanField(
        required=False, label="Forget their authenticator, and end their sessions"
    )
    password = password_field(required=False, label="New password", help_text="Optional.")
