"""The page of each action that needs no preview."""

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base.errors import NotFound
from marketplace.support import roles
from marketplace.support.pages.common import get_row, newest_first, render, staff_of
from marketplace.support.pages.forms import FORMS, ActionForm, AddStaffForm


def act(request: HttpRequest, name: str, pk: int) -> HttpResponse:
    if name not in FORMS:
        raise NotFound("There is no such action")
    form = FORMS[name]
    roles.require(staff_of(request), form.action.permission)
    return _ask(form(request, get_row(form.model._default_manager.all(), pk)))


def add_staff(request: HttpRequest) -> HttpResponse:
    roles.require(staff_of(request), AddStaffForm.action.permission)
    return _ask(AddStaffForm(request, None))


def list_staff(request: HttpRequest) -> HttpResponse:
    roles.require(staff_of(request), roles.Permission.MANAGE_STAFF)
    devices = TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True)
    accounts = User.objects.annotate(is_enrolled=Exists(devices)).prefetch_related("groups")
    return render(request, "staff", "Staff", page=newest_first(request, accounts))


def _ask(form: ActionForm) -> HttpResponse:
    if form.submit(form.build):
        return redirect(form.back())
    return render(form.request, "action", form.heading.format(form.target), form=form)
