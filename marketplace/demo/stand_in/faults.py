"""Every call passes through here, to be logged and, if that was asked for, to go wrong."""

import time
from collections.abc import Callable
from http import HTTPStatus

from django.db import transaction
from django.http import HttpResponse

from economy.base.parsing import make_storable
from economy.base.wire import Parameters
from marketplace.demo.stand_in.models import Call, Fault

CALLS_KEPT = 2000
STALL_SECONDS = 15  # longer than the client waits
_POLL_SECONDS = 0.1


def answer(
    method: str, parameters: Parameters, work: Callable[[], HttpResponse], *, is_sandbox: bool
) -> HttpResponse:
    call = _log(method, parameters, is_sandbox)
    fault = _take_fault(method)
    if fault is None:
        return work()
    if fault.kind in (Fault.Kind.FAIL_AFTER, Fault.Kind.STALL_AFTER, Fault.Kind.TWICE):
        work()
    if fault.kind == Fault.Kind.TWICE:
        return work()
    if fault.kind in (Fault.Kind.STALL, Fault.Kind.STALL_AFTER):
        _stall(call)
        return HttpResponse(status=HTTPStatus.GATEWAY_TIMEOUT)
    return HttpResponse(fault.body, "text/plain", status=fault.status, headers=fault.headers)


def _log(method: str, parameters: Parameters, is_sandbox: bool) -> Call:
    fields = {
        make_storable(name): make_storable(str(value))
        for name, value in parameters.values.items()
        if name != "key"
    }
    call = Call.objects.create(method=method, is_sandbox=is_sandbox, fields=fields)
    Call.objects.filter(pk__lte=call.pk - CALLS_KEPT).delete()
    return call


@transaction.atomic
def _take_fault(method: str) -> Fault | None:
    waiting = Fault.objects.select_for_update(skip_locked=True).filter(method=method)
    if fault := waiting.order_by("pk").first():
        fault.delete()
    return fault


def _stall(call: Call) -> None:
    """Ends early when the log is emptied, so that it does not outlive a test."""
    deadline = time.monotonic() + STALL_SECONDS
    while time.monotonic() < deadline and Call.objects.filter(pk=call.pk).exists():
        time.sleep(_POLL_SECONDS)
