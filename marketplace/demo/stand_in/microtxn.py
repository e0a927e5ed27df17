"""ISteamMicroTxn and its sandbox, on the wire."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, UINT32_MAX
from economy.base.wire import Parameters
from economy.steam import microtxn
from economy.steam.microtxn import TIME_FORMAT, ErrorCode, Status, TxnRefused
from marketplace.demo.stand_in import payments
from marketplace.demo.stand_in.models import Txn

MAX_REPORT = 50_000
_DISPUTED = (Status.CHARGED_BACK, Status.SUSPECTED_FRAUD, Status.FRIENDLY_FRAUD)

Method = Callable[[Parameters, bool], dict[str, Any]]


def respond(method: Method, is_sandbox: bool, parameters: Parameters) -> HttpResponse:
    try:
        if parameters.integer("appid") != settings.STEAM_APP_ID:
            raise InvalidInput("This key is for another appid")
        reply = {"response": {"result": "OK", "params": method(parameters, is_sandbox)}}
    except InvalidInput as refusal:
        reply = failure(ErrorCode.INVALID_PARAMETER, str(refusal))
    except TxnRefused as refusal:
        reply = failure(refusal.errorcode, refusal.description)
    return JsonResponse(reply)


def failure(errorcode: int, description: str) -> dict[str, Any]:
    error = {"errorcode": errorcode, "errordesc": description}
    return {"response": {"result": "Failure", "error": error}}


def get_user_info(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    buyer = payments.find_buyer(parameters.steamid())
    return {
        "state": "",
        "country": buyer.country,
        "currency": buyer.currency,
        "status": buyer.status,
    }


def init_txn(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    parameters.text("language", longest=2)
    is_web = parameters.text("usersession", "client") == "web"
    if is_web:
        parameters.text("ipaddress")
    count = parameters.integer("itemcount", least=1)
    txn = payments.start(
        orderid=parameters.integer("orderid"),
        is_sandbox=is_sandbox,
        steamid=parameters.steamid(),
        currency=parameters.text("currency"),
        lines=[_read_line(parameters, index) for index in range(count)],
    )
    approval_url = settings.SITE_URL + reverse("stand_in:approval", args=[txn.transid])
    return _ids(txn) | ({"steamurl": approval_url} if is_web else {})


def query_txn(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    return _describe(_find(parameters, is_sandbox))


def finalize_txn(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    txn = _find(parameters, is_sandbox)
    payments.finalize(txn)
    return _ids(txn)


def refund_txn(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    txn = _find(parameters, is_sandbox)
    payments.reverse(txn, status=Status.REFUNDED)
    return _ids(txn)


def get_report(parameters: Parameters, is_sandbox: bool) -> dict[str, Any]:
    try:
        since = datetime.strptime(parameters.text("time"), TIME_FORMAT).replace(tzinfo=UTC)
    except ValueError:
        raise InvalidInput("time must be like 2026-01-01T00:00:00Z") from None
    txns = Txn.objects.filter(is_sandbox=is_sandbox, updated_at__gte=since)
    if parameters.text("type", "GAMESALES") == "CHARGEBACK":
        txns = txns.filter(status__in=_DISPUTED)
    limit = parameters.integer("maxresults", 1000, least=1, most=MAX_REPORT)
    orders = [
        _describe(txn) | {"timecreated": txn.created_at.strftime(TIME_FORMAT)}
        for txn in txns.order_by("updated_at", "orderid")[:limit]
    ]
    return {"count": len(orders), "orders": orders}


METHODS: dict[str, tuple[str, Method]] = {
    "GetUserInfo/v2": ("GET", get_user_info),
    "InitTxn/v3": ("POST", init_txn),
    "QueryTxn/v3": ("GET", query_txn),
    "FinalizeTxn/v2": ("POST", finalize_txn),
    "RefundTxn/v2": ("POST", refund_txn),
    "GetReport/v5": ("GET", get_report),
}


def _read_line(parameters: Parameters, index: int) -> dict[str, Any]:
    longest = microtxn.MAX_DESCRIPTION_LENGTH
    return {
        "itemid": parameters.integer(f"itemid[{index}]", most=UINT32_MAX),
        "qty": parameters.integer(f"qty[{index}]", least=1, most=microtxn.MAX_QUANTITY),
        "amount": parameters.integer(f"amount[{index}]", most=INT64_MAX),
        "description": parameters.text(f"description[{index}]", longest=longest),
    }


def _find(parameters: Parameters, is_sandbox: bool) -> Txn:
    return payments.find(orderid=parameters.integer("orderid"), is_sandbox=is_sandbox)


def _ids(txn: Txn) -> dict[str, Any]:
    return {"orderid": str(txn.orderid), "transid": str(txn.transid)}


def _describe(txn: Txn) -> dict[str, Any]:
    shown = ("itemid", "qty", "amount", "itemstatus")
    return _ids(txn) | {
        "steamid": str(txn.steamid),
        "status": txn.status,
        "currency": txn.currency,
        "time": txn.updated_at.strftime(TIME_FORMAT),
        "items": [{name: line[name] for name in shown} | {"vat": 0} for line in txn.lines],
    }
