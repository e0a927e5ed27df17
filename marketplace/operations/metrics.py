"""Prometheus metrics, behind `METRICS_TOKEN`."""

import os
from collections.abc import Iterator
from datetime import datetime

from django import db
from django.conf import settings
from django.db.models import Min
from django.http import HttpRequest, HttpResponse
from prometheus_client import CollectorRegistry, Histogram, exposition, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from economy.base import broker, clock, keys
from economy.ledger.models import AuditRun, Case, StaleInventory
from economy.store import reports
from offers import sweeps

REQUEST_SECONDS = Histogram(
    "tradepost_request_seconds",
    "Time taken to answer a request",
    ["door", "status"],
    buckets=(0.005, 0.025, 0.1, 0.5, 2.5),
    registry=None,
)


class StateCollector(Collector):
    """Read from the database at each scrape, so every node gives the same figures."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        sweep, audit = sweeps.last_sweep(), AuditRun.objects.order_by("pk").last()
        swept_at, audited_at = (run.finished_at if run else None for run in (sweep, audit))
        oldest_flush = StaleInventory.objects.aggregate(due=Min("due_at"))["due"]
        reading = reports.last_reading()
        gauges = {
            "sweep_lag_seconds": ("Since the last sweep ended", _age(swept_at)),
            "audit_age_seconds": ("Since the last audit ended", _age(audited_at)),
            "audit_differences": (
                "Found by the last audit",
                audit.difference_count if audit else float("nan"),
            ),
            "report_age_seconds": (
                "Since Steam's reports of chargebacks were last read to their end",
                _age(reading.last_good_at) if reading.is_needed else 0,
            ),
            "flush_lag_seconds": (
                "How overdue the oldest flush of Steam's cache is",
                max(0, _age(oldest_flush or clock.now())),
            ),
            "failing_flushes": (
                "Inventories whose flush has been tried more than once",
                StaleInventory.objects.filter(attempts__gt=1).count(),
            ),
            "open_cases": ("Waiting for support", Case.objects.filter(closed_at=None).count()),
            "broker_up": ("1 while the broker answers", broker.is_up()),
        }
        for name, (meaning, value) in gauges.items():
            yield GaugeMetricFamily(f"tradepost_{name}", meaning, value=float(value))


def report(request: HttpRequest) -> HttpResponse:
    token = request.headers.get("Authorization", "").removeprefix("Bearer ")
    if not keys.is_accepted(token, settings.METRICS_TOKEN):
        refusal = "Send METRICS_TOKEN as a bearer token\n"
        return HttpResponse(refusal, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    registry = CollectorRegistry()
    registry.register(StateCollector())
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(registry)  # sums this node's web workers
    else:
        registry.register(REQUEST_SECONDS)
    try:
        return HttpResponse(exposition.generate_latest(registry), exposition.CONTENT_TYPE_LATEST)
    except (db.OperationalError, db.InterfaceError):
        return HttpResponse("The database is down\n", "text/plain", 503)


def _age(moment: datetime | None) -> float:
    """Infinite for what never happened, so that an alert on its age still fires."""
    return (clock.now() - moment).total_seconds() if moment else float("inf")
