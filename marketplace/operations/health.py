from typing import Any

from django import db
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from economy.base import broker, clock
from offers import sweeps


@never_cache
def report(request: HttpRequest) -> JsonResponse:
    """200 while requests can be served, which takes the database but not the broker."""
    broker_state = "ok" if broker.is_up() else "down"
    state: dict[str, Any] = {"database": "ok", "broker": broker_state, "last_sweep": None}
    try:
        if sweep := sweeps.last_sweep():
            age = clock.now() - sweep.finished_at
            state["last_sweep"] = {"at": sweep.finished_at, "seconds_ago": int(age.total_seconds())}
    except db.Error:
        state["database"] = "down"
    return JsonResponse(state, status=200 if state["database"] == "ok" else 503)
