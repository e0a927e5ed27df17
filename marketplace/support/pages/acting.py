"""The page of each action that needs no preview."""

from functools import partial

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.base import clock
from economy.base.errors import NotFound
from marketplace.support import desk, roles
from marketplace.support.cases.forms import CASE_FORMS
from marketplace.support.pages.common import get_row, newest_first, render, staff_of
from marketplace.support.pages.forms import FORMS, ActionForm, AddStaffForm
from marketplace.support.stale_forms import checks


def act(request: HttpRequest, name: str, pk: int) -> HttpResponse:
    form = FORMS.get(name) or CASE_FORMS.get(name)
    if form is None:
        raise NotFound("There is no such action")
    roles.require(staff_of(request), form.action.permission)
    return _ask(form(request, get_row(form.model._default_manager.all(), pk)))


def add_staff(request: HttpRequest) -> HttpResponse:
    roles.require(staff_of(request), AddStaffForm.action.permission)
    return _ask(AddStaffForm(request, None))


def list_staff(request: HttpRequest) -> HttpResponse:
    roles.require(staff_of(request), roles.Permission.MANAGE_STAFF)
    devices = TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True)
    accounts = User.objects.annotate(is_enrolled=Exists(devices)).prefetch_related("groups")
    page = newest_first(request, accounts.select_related("invitation"))
    return render(request, "staff", "Staff", page=page, now=clock.now())


def _ask(form: ActionForm) -> HttpResponse:
    target_id = form.target.pk if form.target else None
    check = partial(checks.require_as_shown, form.request.POST.get("shown"), target_id)
    if form.send(lambda **who_and_why: desk.submit(form.build(), check=check, **who_and_why)):
        return redirect(form.back())
    facts = checks.facts_for(form.action, target_id)
    return render(form.request, "action", form.heading.format(form.target), form=form, facts=facts)
