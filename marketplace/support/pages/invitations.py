"""Where an invitation's link leads: a password first, and then the authenticator."""

from typing import Any

from django import forms
from django.contrib import auth
from django.contrib.auth import password_validation
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse

from marketplace.invitations import service
from marketplace.support.pages import sign_in
from marketplace.support.pages.common import render
from marketplace.support.pages.staff_forms import password_field


class PasswordForm(forms.Form):
    template_name = "support/parts/fields.html"

    password = password_field(help_text="At least 12 characters.")
    password_again = password_field()

    def __init__(self, data: Any, account: User) -> None:
        super().__init__(data)
        self.account, self.is_new = account, not account.has_usable_password()
        if not self.is_new:
            del self.fields["password_again"]
            self.fields["password"].help_text = "The one that the account already has."
            self.fields["password"].widget.attrs["autocomplete"] = "current-password"

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if self.is_new:
            password_validation.validate_password(password, self.account)
        return password

    def clean_password_again(self) -> str:
        again: str = self.cleaned_data["password_again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


def accept(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "")
    account = service.get_account(code)
    form = PasswordForm(request.POST or None, account)
    if form.is_valid():
        password = form.cleaned_data["password"]
        account = service.choose_password(code, password)
        if auth.authenticate(request, username=account.username, password=password):
            return sign_in.start_enrolment(request, account)
        form.add_error("password", "That is not the account's password.")
    return render(request, "invitation", "Set up your account", form=form, has_permission=False)
