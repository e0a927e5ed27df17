"""ISteamMicroTxn: charging a player's Steam Wallet. Amounts are in hundredths.

Every call raises a `SteamError` when it fails. After `OutcomeUnknown`, abandon an order that was
being started, and ask `query_txn` about one that was being finalized or refunded.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import IntEnum, StrEnum
from typing import Any

from django.conf import settings

from economy.base.parsing import parse_int, parse_steamid, parse_text
from economy.steam import web_api
from economy.steam.languages import Language
from economy.steam.report_rows import UnreadableRow, read_time, salvage
from economy.steam.web_api import CallRefused, Fields, OutcomeUnknown, SteamRefused

MAX_QUANTITY = 2**15 - 1
MAX_DESCRIPTION_LENGTH = 128
TIME_FORMAT = "%Y-%m-%dT%H:%M:%SZ"


class Status(StrEnum):
    INIT = "Init"
    APPROVED = "Approved"
    SUCCEEDED = "Succeeded"
    FAILED = "Failed"
    REFUNDED = "Refunded"
    PARTIAL_REFUND = "PartialRefund"
    CHARGED_BACK = "Chargedback"
    SUSPECTED_FRAUD = "RefundedSuspectedFraud"
    FRIENDLY_FRAUD = "RefundedFriendlyFraud"


class ErrorCode(IntEnum):
    FAILED = 2
    INVALID_PARAMETER = 3
    INTERNAL_ERROR = 4
    NOT_APPROVED = 5
    ALREADY_COMMITTED = 6
    NOT_LOGGED_IN = 7
    WRONG_CURRENCY = 8
    NO_ACCOUNT = 9
    DECLINED = 10
    RESTRICTED_COUNTRY = 11
    INSUFFICIENT_FUNDS = 100
    TOO_LATE = 101
    ACCOUNT_DISABLED = 102
    MAY_NOT_BUY = 103
    BLOCKED_AS_FRAUD = 104
    NO_PAYMENT_METHOD = 105
    ANOTHER_PENDING = 107


class TxnRefused(SteamRefused):
    """Steam answered `Failure`. `errorcode` may be one that `ErrorCode` does not name."""

    def __init__(self, errorcode: int, description: str) -> None:
        super().__init__(f"Steam refused the transaction: {description} (error {errorcode})")
        self.errorcode, self.description = errorcode, description


@dataclass(frozen=True)
class UserInfo:
    country: str
    state: str
    currency: str
    status: str

    @property
    def is_locked(self) -> bool:
        return self.status.lower().startswith("locked")


@dataclass(frozen=True)
class Line:
    itemid: int
    quantity: int
    amount: int  # for the whole line
    description: str


@dataclass(frozen=True)
class Started:
    transid: int
    steam_url: str  # the approval page, to which the caller adds `returnurl`


@dataclass(frozen=True)
class TxnItem:
    itemid: int
    quantity: int
    amount: int  # without tax
    vat: int
    status: str


@dataclass(frozen=True)
class Txn:
    orderid: int
    transid: int
    steamid: int
    status: str  # may be one that `Status` does not name
    currency: str
    updated_at: datetime
    items: tuple[TxnItem, ...]


@dataclass(frozen=True)
class ReportPage:
    txns: list[Txn]
    unreadable: list[UnreadableRow]

    @property
    def times(self) -> list[datetime | None]:
        """One for each row."""
        return [txn.updated_at for txn in self.txns] + [row.updated_at for row in self.unreadable]


def get_user_info(*, steamid: int, ip_address: str, sandbox: bool = False) -> UserInfo:
    params = _call("GET", "GetUserInfo/v2", {"steamid": steamid, "ipaddress": ip_address}, sandbox)
    with web_api.reading("GetUserInfo"):
        return UserInfo(
            country=parse_text(params.get("country") or "", "country"),
            state=parse_text(params.get("state") or "", "state"),
            currency=parse_text(params["currency"], "currency"),
            status=parse_text(params.get("status") or "", "status"),
        )


def init_txn(
    *,
    orderid: int,
    steamid: int,
    language: Language,
    currency: str,
    ip_address: str,
    lines: Sequence[Line],
    sandbox: bool = False,
    in_game: bool = False,
) -> Started:
    """Start an order that the player approves in a browser or, `in_game`, in Steam's overlay."""
    fields: dict[str, str | int] = {
        "orderid": orderid,
        "steamid": steamid,
        "language": language.code.partition("-")[0],  # this method takes bare ISO 639-1
        "currency": currency,
        **(
            {"usersession": "client"}
            if in_game
            else {"usersession": "web", "ipaddress": ip_address}
        ),
        "itemcount": len(lines),
    }
    for index, line in enumerate(lines):
        fields[f"itemid[{index}]"] = line.itemid
        fields[f"qty[{index}]"] = line.quantity
        fields[f"amount[{index}]"] = line.amount
        fields[f"description[{index}]"] = line.description[:MAX_DESCRIPTION_LENGTH]
    params = _call("POST", "InitTxn/v3", fields, sandbox)
    with web_api.reading("InitTxn"):
        steam_url = "" if in_game else parse_text(params["steamurl"], "steamurl")
        return Started(parse_int(params["transid"], "transid"), steam_url)


def query_txn(*, orderid: int, sandbox: bool = False) -> Txn:
    params = _call("GET", "QueryTxn/v3", {"orderid": orderid}, sandbox)
    with web_api.reading("QueryTxn"):
        return _read_txn(params)


def finalize_txn(*, orderid: int, sandbox: bool = False) -> None:
    """Returning means that the player has paid."""
    _call("POST", "FinalizeTxn/v2", {"orderid": orderid}, sandbox)


def refund_txn(*, orderid: int, sandbox: bool = False) -> None:
    _call("POST", "RefundTxn/v2", {"orderid": orderid}, sandbox)


def get_report(
    *, since: datetime, kind: str = "GAMESALES", limit: int = 1000, sandbox: bool = False
) -> list[Txn]:
    """The rows of `get_report_page` that could be read."""
    return get_report_page(since=since, kind=kind, limit=limit, sandbox=sandbox).txns


def get_report_page(*, since: datetime, kind: str, limit: int, sandbox: bool) -> ReportPage:
    """The orders that changed at or after `since`. Pages overlap, and a short one is no end."""
    time = since.astimezone(UTC).strftime(TIME_FORMAT)
    params = _call(
        "GET", "GetReport/v5", {"time": time, "type": kind, "maxresults": limit}, sandbox
    )
    with web_api.reading("GetReport"):
        rows = params.get("orders") or []
    txns, bad = web_api.read_each("GetReport", rows, _read_txn)
    return ReportPage(txns, [salvage(row) for row in bad])


def _call(verb: str, method: str, fields: Fields, sandbox: bool) -> Any:
    """Return the reply's `params`."""
    api = web_api.publisher()
    path = f"ISteamMicroTxn{'Sandbox' if sandbox else ''}/{method}"
    fields = {"appid": settings.STEAM_APP_ID, **fields}
    try:
        reply = api.get(path, fields) if verb == "GET" else api.post(path, fields)
    except CallRefused as refusal:
        # The body's error code says more than the status or header that came with it.
        match refusal.reply:
            case {"response": {"result": "Failure", "error": {"errorcode": _}}}:
                reply = refusal.reply
            case _:
                raise
    with web_api.reading(method):
        response = reply["response"]
        if response["result"] == "OK":
            return response.get("params") or {}
        errorcode = parse_int(response["error"]["errorcode"], "errorcode")
        description = api.quote(response["error"].get("errordesc", ""))
    if errorcode == ErrorCode.INTERNAL_ERROR:
        raise OutcomeUnknown(f"Steam had an internal error in {method}")
    raise TxnRefused(errorcode, description)


def _read_txn(order: Any) -> Txn:
    return Txn(
        orderid=parse_int(order["orderid"], "orderid"),
        transid=parse_int(order["transid"], "transid"),
        steamid=parse_steamid(order["steamid"]),
        status=parse_text(order["status"], "status"),
        currency=parse_text(order["currency"], "currency"),
        updated_at=read_time(order["time"], "time"),
        items=tuple(_read_item(item) for item in order.get("items") or ()),
    )


def _read_item(item: Any) -> TxnItem:
    return TxnItem(
        itemid=parse_int(item["itemid"], "itemid"),
        quantity=_read_signed(item["qty"]),
        amount=_read_signed(item["amount"]),
        vat=_read_signed(item.get("vat") or 0),
        status=parse_text(item.get("itemstatus") or "", "itemstatus"),
    )


def _read_signed(value: object) -> int:
    """A number or a string of one. A sign is allowed, so that it cannot spoil a whole report."""
    return int(str(value))
