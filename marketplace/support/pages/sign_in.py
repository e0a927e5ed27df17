"""A password and a TOTP code. Nobody is signed in, even in part, until both are right."""

from base64 import b32encode
from typing import Any

import django_otp
import segno
from axes.handlers.proxy import AxesProxyHandler
from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.models import User
from django.contrib.auth.signals import user_login_failed
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base import clock
from marketplace.invitations import service as invitations
from marketplace.support import roles
from marketplace.support.pages.common import next_page, render
from marketplace.support.roles import Permission

SESSION_SECONDS = 12 * 3600
ENROLMENT_SECONDS = 15 * 60
_ENROLMENT = "support_enrolment"
_BACKEND = "django.contrib.auth.backends.ModelBackend"


class CodeForm(forms.Form):
    template_name = "support/parts/fields.html"

    code = forms.CharField(
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


class SignInForm(CodeForm):
    field_order = ["username", "password"]

    username = forms.CharField(
        max_length=150, widget=forms.TextInput({"autocomplete": "username", "autofocus": True})
    )
    password = forms.CharField(
        strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["code"].required = False
        self.fields["code"].help_text = "From your authenticator app, if you have set one up."
        if settings.DEMO:
            del self.fields["code"]


def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(request.POST or None)
    if form.is_valid():
        if response := _admit(request, **form.cleaned_data):
            return response
        form.add_error(
            None,
            "Those details are not right. Five failures lock the account. "
            "If you were sent a link, start from that.",
        )
    return render(request, "sign_in", "Sign in", form=form, has_permission=False)


def enrol(request: HttpRequest) -> HttpResponse:
    device = _device_to_enrol(request)
    if device is None:
        return redirect("admin:login")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        if _check_code(request, device, form.cleaned_data["code"]):
            del request.session[_ENROLMENT]
            return _open_session(request, device.user, device)
        form.add_error("code", "That code is not right. Check the phone's clock, and try the next.")
    return render(
        request,
        "enrol",
        "Set up your authenticator",
        form=form,
        qr_code=segno.make(device.config_url).svg_inline(scale=4, light="#fff", title="QR code"),
        secret=b32encode(device.bin_key).decode(),
    )


def _admit(
    request: HttpRequest, *, username: str, password: str, code: str = ""
) -> HttpResponse | None:
    staff: Any = auth.authenticate(request, username=username, password=password)
    if staff is None or not roles.allows(staff, Permission.VIEW):
        return None
    if settings.DEMO:
        return _open_session(request, staff, None)
    device = TOTPDevice.objects.filter(user=staff, confirmed=True).first()
    if device is None:
        # Only `createsuperuser` and version 0.1.0 made accounts that have no invitation.
        return None if invitations.is_invited(staff) else start_enrolment(request, staff)
    return _open_session(request, staff, device) if _check_code(request, device, code) else None


def start_enrolment(request: HttpRequest, staff: User) -> HttpResponse:
    # A new secret each time, so that one which somebody saw and left is of no use.
    TOTPDevice.objects.filter(user=staff, confirmed=False).delete()
    device = TOTPDevice.objects.create(user=staff, name="authenticator", confirmed=False)
    request.session.cycle_key()
    request.session[_ENROLMENT] = {
        "device": device.pk,
        "password": staff.get_session_auth_hash(),
        "expires": clock.now().timestamp() + ENROLMENT_SECONDS,
    }
    return redirect("admin:enrol")


def _device_to_enrol(request: HttpRequest) -> TOTPDevice | None:
    started = request.session.get(_ENROLMENT)
    if started is None or started["expires"] < clock.now().timestamp():
        return None
    device = TOTPDevice.objects.filter(pk=started["device"], confirmed=False).first()
    if device is None or device.user.get_session_auth_hash() != started["password"]:
        return None
    if TOTPDevice.objects.filter(user=device.user, confirmed=True).exists():
        return None
    is_locked_out = not AxesProxyHandler.is_allowed(request, {"username": device.user.username})
    return None if is_locked_out else device


def _check_code(request: HttpRequest, device: TOTPDevice, code: str) -> bool:
    """A right code confirms the device and is good once. A wrong one counts as a failure."""
    with transaction.atomic():
        locked = TOTPDevice.objects.select_for_update().filter(pk=device.pk).first()
        if locked is not None and locked.verify_token(code.replace(" ", "")):
            TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
            invitations.finish(device.user)
            return True
    credentials = {"username": device.user.username}
    user_login_failed.send(sender=__name__, credentials=credentials, request=request)
    return False


def _open_session(request: HttpRequest, staff: User, device: TOTPDevice | None) -> HttpResponse:
    auth.login(request, staff, _BACKEND)
    django_otp.login(request, device)
    request.session.set_expiry(SESSION_SECONDS)
    return redirect(next_page(request) or "admin:index")
