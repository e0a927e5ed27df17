"""The life of an order on Steam's side."""

import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import IntegrityError, transaction

from economy.base import clock
from economy.steam import currencies
from economy.steam.microtxn import ErrorCode, Status, TxnRefused
from marketplace.demo.stand_in.models import Account, Txn

_WHY_NOT_FINALIZED: dict[str, tuple[ErrorCode, str]] = {
    Status.INIT: (ErrorCode.NOT_APPROVED, "The player has not approved this order"),
    Status.FAILED: (ErrorCode.DECLINED, "The player declined this order"),
}


def find_buyer(steamid: int) -> Account:
    account = Account.of(steamid)
    if not account.exists:
        raise TxnRefused(ErrorCode.NO_ACCOUNT, "No such account")
    return account


def find(*, orderid: int, is_sandbox: bool) -> Txn:
    txn = Txn.objects.filter(orderid=orderid, is_sandbox=is_sandbox).first()
    if txn is None:
        raise TxnRefused(ErrorCode.INVALID_PARAMETER, "No such order")
    return txn


def start(
    *, orderid: int, is_sandbox: bool, steamid: int, currency: str, lines: list[dict[str, Any]]
) -> Txn:
    if find_buyer(steamid).status.startswith("Locked"):
        raise TxnRefused(ErrorCode.MAY_NOT_BUY, "This account may not buy")
    money = currencies.BY_CODE.get(currency)
    if money is None or not money.is_live:
        raise TxnRefused(ErrorCode.INVALID_PARAMETER, "No such currency")
    if not all(money.fits_step(line["amount"]) for line in lines):
        raise TxnRefused(ErrorCode.INVALID_PARAMETER, f"Amounts go in steps of {money.step}")
    try:
        return Txn.objects.create(
            transid=2**63 + secrets.randbits(63),  # beyond what a signed 64-bit column holds
            orderid=orderid,
            is_sandbox=is_sandbox,
            steamid=steamid,
            currency=currency,
            lines=[line | {"itemstatus": Status.INIT} for line in lines],
        )
    except IntegrityError:
        raise TxnRefused(ErrorCode.INVALID_PARAMETER, "This order id has been used") from None


def decide(txn: Txn, *, is_approved: bool) -> None:
    """The player's first word stands."""
    with _locked(txn):
        if txn.status == Status.INIT:
            _set_status(txn, Status.APPROVED if is_approved else Status.FAILED)


def finalize(txn: Txn) -> None:
    with _locked(txn):
        if txn.status != Status.APPROVED:
            already = (ErrorCode.ALREADY_COMMITTED, "This order has been committed")
            raise TxnRefused(*_WHY_NOT_FINALIZED.get(txn.status, already))
        _set_status(txn, Status.SUCCEEDED)


def reverse(txn: Txn, *, status: str, itemids: Collection[int] = ()) -> None:
    """Give a paid order's money back: all of it, or that of the lines named by `itemids`."""
    with _locked(txn):
        if txn.status not in (Status.SUCCEEDED, Status.PARTIAL_REFUND):
            raise TxnRefused(ErrorCode.FAILED, "Only a paid order can be reversed")
        _set_status(txn, status, itemids)


@contextmanager
def _locked(txn: Txn) -> Iterator[None]:
    with transaction.atomic():
        txn.refresh_from_db(from_queryset=Txn.objects.select_for_update())
        yield


def _set_status(txn: Txn, status: str, itemids: Collection[int] = ()) -> None:
    for line in txn.lines:
        if not itemids or line["itemid"] in itemids:
            line["itemstatus"] = status
    is_whole = all(line["itemstatus"] == status for line in txn.lines)
    txn.status, txn.updated_at = status if is_whole else Status.PARTIAL_REFUND, clock.now()
    txn.save()
