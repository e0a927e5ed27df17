"""The front page, and the search box's answer."""

from datetime import datetime, timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from economy.base import clock
from economy.ledger.models import AuditRun
from economy.store import reports
from marketplace.support import search
from marketplace.support.pages import tables
from marketplace.support.pages.common import render
from marketplace.webhooks import outbox
from offers import sweeps

_MISSED_RUNS = 3  # before a job counts as stopped


def show(request: HttpRequest) -> HttpResponse:
    audit, sweep = AuditRun.objects.order_by("pk").last(), sweeps.last_sweep()
    reading = reports.last_reading()
    read_at = reading.last_good_at
    return render(
        request,
        "front",
        "What needs a person",
        audit=audit,
        is_audit_late=audit and _is_late(audit.finished_at, settings.AUDIT_SECONDS),
        sweep=sweep,
        is_sweep_late=sweep and _is_late(sweep.finished_at, settings.SWEEP_SECONDS),
        reading=reading,
        is_reading_late=read_at and _is_late(read_at, settings.REPORT_SECONDS),
        failed_webhooks=outbox.failures().count(),
        excerpts=tables.desk_excerpts(),
    )


def find(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    try:
        found = search.find(query)
    except search.CannotResolve as refusal:
        return render(request, "search", "Search", query=query, obstacle=refusal)
    match [(kind, row.pk) for kind, rows in found.items() for row in rows]:
        case [(kind, pk)]:
            return redirect(f"admin:{kind}", pk)
    return render(request, "search", "Search", query=query, found=found, most=search.MOST_OF_A_KIND)


def _is_late(last_run: datetime, period_seconds: int) -> bool:
    return clock.now() - last_run > timedelta(seconds=_MISSED_RUNS * period_seconds)
