"""Reporting a problem, and talking to support about it."""

from django.contrib import messages as notices
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from economy.base.errors import NotFound, Refusal
from economy.players.models import Player
from marketplace.reports import messages, opening
from marketplace.reports.messages import Author
from marketplace.site import access, actions, pages
from marketplace.site.security import browsers
from offers import statements

CASES_PER_PAGE = 25


@require_safe
@access.even_if_frozen
def show_all(request: HttpRequest, player: Player) -> HttpResponse:
    reports = pages.of_rows(request, messages.reports_of(player.steamid), size=CASES_PER_PAGE)
    return render(request, "site/reports/cases.html", {"reports": reports})


@require_safe
@access.even_if_frozen
def show(request: HttpRequest, player: Player, case_id: int) -> HttpResponse:
    try:
        report = messages.get_report(player.steamid, case_id)
    except NotFound:
        raise Http404 from None
    context = {
        "report": report,
        "thread": report.messages.order_by("pk"),
        "takes_answers": messages.takes_answers(report),
        "longest": messages.LONGEST_TEXT,
    }
    return render(request, "site/reports/case.html", context)


@require_safe
@access.signed_in
def ask(request: HttpRequest, player: Player, posting_id: int | None = None) -> HttpResponse:
    try:
        line = None if posting_id is None else statements.wallet_line(player.steamid, posting_id)
    except NotFound:
        raise Http404 from None
    context = {
        "line": line,
        "longest": messages.LONGEST_TEXT,
    }
    return render(request, "site/reports/report.html", context)


@require_POST
@access.signed_in
def send(request: HttpRequest, player: Player, posting_id: int | None = None) -> HttpResponseBase:
    """Not an `action`, since it leads to the new case."""
    author, text = _author(request, player), request.POST.get("text", "")
    try:
        case_id = actions.once(
            request,
            player,
            lambda: opening.report_problem(author, text=text, posting_id=posting_id),
        ).answer
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    notices.success(request, _("Support has your report. You get a notification when they reply."))
    return access.redirect(request, reverse("case", args=[case_id]))


@require_POST
@access.even_if_frozen
def answer(request: HttpRequest, player: Player, case_id: int) -> HttpResponseBase:
    """Not an `action`, since those are closed to a frozen player."""
    author, text = _author(request, player), request.POST.get("text", "")
    try:
        actions.once(request, player, lambda: messages.answer(author, case_id=case_id, text=text))
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    notices.success(request, _("Support has your message."))
    return access.redirect(request, reverse("case", args=[case_id]))


def _author(request: HttpRequest, player: Player) -> Author:
    return Author(player.steamid, browsers.sign_in_id(request))
