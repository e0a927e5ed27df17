"""All that was said and done in a case, as staff read it."""

import secrets
from datetime import timedelta
from typing import Any

from economy.base.parsing import INT64_MAX, parse_int
from economy.ledger.models import Case
from marketplace.reports.models import Message, Report
from marketplace.support import hijacks
from marketplace.support.actions import Action
from marketplace.support.actions.cases import CloseReport, ReplyToPlayer
from marketplace.support.actions.rollbacks import ApproveSteamRequest, CloseCase
from marketplace.support.models import LogEntry

_CLOSINGS = (CloseCase.name, CloseReport.name, ApproveSteamRequest.name)


def context_of(case: Case) -> dict[str, Any]:
    """For the templates in `support/cases/`."""
    report = Report.objects.filter(pk=case.pk).first()
    said = list(Message.objects.filter(report=case.pk).select_related("sign_in").order_by("pk"))
    of_case = LogEntry.objects.filter(arguments__case_id=case.pk).select_related("staff")
    logged = sorted(of_case.exclude(action=ReplyToPlayer.name), key=lambda entry: entry.pk)
    closings = [entry for entry in logged if entry.action in _CLOSINGS]
    rows: list[Message | LogEntry] = [*said, *logged]
    return {
        "report": report,
        "thread": sorted(rows, key=lambda row: (row.created_at, row.pk)),
        "closing": closings[-1] if closings and case.closed_at else None,
        "last_read": said[-1].pk if said else 0,
        "hijack_window": _hijack_window(report),
        "form_key": secrets.token_hex(16),
    }


def closing_of(case: Case, *, last_read: object) -> Action:
    if case.player_id is None or not hasattr(case, "report"):
        return CloseCase(case_id=case.pk, steamid=case.player_id)
    seen = parse_int(last_read, "last_read", most=INT64_MAX)
    return CloseReport(case_id=case.pk, steamid=case.player_id, last_read=seen)


def _hijack_window(report: Report | None) -> str:
    """The end is rounded up to a whole minute."""
    if not (report and report.stolen_from and report.stolen_until):
        return ""
    return hijacks.window_query(report.stolen_from, report.stolen_until + timedelta(minutes=1))
