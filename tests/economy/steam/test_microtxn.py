from datetime import timedelta, timezone

import pytest

from economy.base import clock
from economy.base.parsing import UINT64_MAX
from economy.steam import languages, microtxn
from economy.steam.microtxn import ErrorCode, Line, Status, TxnItem, TxnRefused
from economy.steam.web_api import OutcomeUnknown
from tests.support.make import ALICE

HATS = Line(itemid=100, quantity=2, amount=500, description="Hat")
KEY = Line(itemid=200, quantity=1, amount=300, description="Key")


def start(orderid=1, **changes):
    order = {"steamid": ALICE, "currency": "USD", "ip_address": "127.0.0.1", "lines": [HATS]}
    return microtxn.init_txn(orderid=orderid, **order | {"language": languages.ENGLISH} | changes)


def pay(steam, orderid=1, **changes):
    start(orderid, **changes)
    steam.approve(orderid)
    microtxn.finalize_txn(orderid=orderid)


def errorcode(call, **arguments):
    with pytest.raises(TxnRefused) as refusal:
        call(**arguments)
    return refusal.value.errorcode


def status(orderid=1):
    return microtxn.query_txn(orderid=orderid).status


def test_an_order_is_started_approved_paid_and_refunded(steam):
    started = start(UINT64_MAX)
    assert errorcode(microtxn.finalize_txn, orderid=UINT64_MAX) == ErrorCode.NOT_APPROVED
    steam.approve()
    microtxn.finalize_txn(orderid=UINT64_MAX)

    txn = microtxn.query_txn(orderid=UINT64_MAX)
    assert (txn.orderid, txn.transid, txn.steamid) == (UINT64_MAX, started.transid, ALICE)
    assert (txn.status, txn.currency) == (Status.SUCCEEDED, "USD")
    assert txn.items == (TxnItem(100, 2, 500, 0, Status.SUCCEEDED),)

    microtxn.refund_txn(orderid=UINT64_MAX)
    assert status(UINT64_MAX) == Status.REFUNDED
    assert errorcode(microtxn.refund_txn, orderid=UINT64_MAX) == ErrorCode.FAILED


def test_a_declined_order_cannot_be_approved_or_paid(steam):
    start()
    steam.decline()
    steam.approve()
    assert errorcode(microtxn.finalize_txn, orderid=1) == ErrorCode.DECLINED


def test_an_order_is_sent_in_steams_terms(steam):
    line = Line(7, 1, 100, "帽" * 200)
    start(language=languages.find("zh_CN"), lines=[line])
    assert steam.calls("InitTxn") == [
        {"appid": "480", "orderid": "1", "steamid": str(ALICE), "language": "zh"}
        | {"currency": "USD", "usersession": "web", "ipaddress": "127.0.0.1", "itemcount": "1"}
        | {"itemid[0]": "7", "qty[0]": "1", "amount[0]": "100", "description[0]": "帽" * 128}
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {"currency": "KRW"},
        {"currency": "TRY"},
        {"currency": "XXX"},
        {"lines": []},
        {"lines": [Line(1, 2**15, 100, "Too many")]},
        {"ip_address": ""},
    ],
)
def test_a_bad_order_is_an_invalid_parameter(steam, changes):
    assert errorcode(start, **changes) == ErrorCode.INVALID_PARAMETER


def test_an_order_id_is_used_once_and_the_sandbox_has_its_own(steam):
    pay(steam)
    assert errorcode(start) == ErrorCode.INVALID_PARAMETER
    assert errorcode(microtxn.query_txn, orderid=1, sandbox=True) == ErrorCode.INVALID_PARAMETER
    start(sandbox=True)
    assert microtxn.query_txn(orderid=1, sandbox=True).status == Status.INIT


def test_user_info_gives_the_wallets_currency_and_any_lock(steam):
    assert not microtxn.get_user_info(steamid=ALICE, ip_address="127.0.0.1").is_locked
    steam.account(ALICE, country="DE", currency="EUR", status="Locked from purchasing")
    info = microtxn.get_user_info(steamid=ALICE, ip_address="127.0.0.1")
    assert (info.country, info.currency, info.is_locked) == ("DE", "EUR", True)
    assert errorcode(start) == ErrorCode.MAY_NOT_BUY


@pytest.mark.parametrize("fault", ["stall", "fail"])
@pytest.mark.parametrize(("after_work", "then"), [(True, "Succeeded"), (False, "Approved")])
def test_a_charge_without_an_answer_is_unknown_and_not_repeated(steam, fault, after_work, then):
    getattr(steam, fault)("FinalizeTxn", after_work=after_work)
    with pytest.raises(OutcomeUnknown):
        pay(steam)
    assert len(steam.calls("FinalizeTxn")) == 1
    assert status() == then


def test_a_charge_that_arrives_twice_is_already_committed(steam):
    steam.answer_twice("FinalizeTxn")
    assert errorcode(pay, steam=steam) == ErrorCode.ALREADY_COMMITTED
    assert status() == Status.SUCCEEDED


def test_steams_internal_error_is_no_refusal(steam):
    steam.refuse("FinalizeTxn", ErrorCode.INTERNAL_ERROR)
    with pytest.raises(OutcomeUnknown):
        pay(steam)


def test_an_error_code_is_read_from_text_and_under_any_header(steam):
    body = '{"response": {"result": "Failure", "error": {"errorcode": "100"}}}'
    steam.fail("FinalizeTxn", status=200, headers={"x-eresult": "2"}, body=body)
    assert errorcode(pay, steam=steam) == ErrorCode.INSUFFICIENT_FUNDS


@pytest.mark.parametrize(
    "reply", [None, [], {}, {"response": {}}, {"response": {"result": "Maybe"}}, {"response": 1}]
)
def test_a_reply_of_the_wrong_shape_is_not_a_payment(steam, reply):
    steam.answer("FinalizeTxn", reply)
    with pytest.raises(OutcomeUnknown):
        microtxn.finalize_txn(orderid=1)


def test_the_report_lists_what_changed_since_a_time_oldest_first(steam):
    for orderid in (1, 2, 3):
        pay(steam, orderid, lines=[HATS, KEY])
    later = (clock.now() + timedelta(hours=1)).astimezone(timezone(timedelta(hours=9)))
    assert microtxn.get_report(since=later) == []
    with clock.at(later):
        steam.charge_back(3)
    with clock.at(later + timedelta(minutes=1)):
        steam.refund(1, itemids=[KEY.itemid])

    charged_back, refunded = microtxn.get_report(since=later)
    assert (charged_back.orderid, charged_back.status) == (3, Status.CHARGED_BACK)
    assert charged_back.updated_at == later.replace(microsecond=0)
    assert refunded.status == Status.PARTIAL_REFUND
    assert [item.status for item in refunded.items] == [Status.SUCCEEDED, Status.REFUNDED]
    assert microtxn.get_report(since=later, limit=1) == [charged_back]
    assert microtxn.get_report(since=later, kind="CHARGEBACK") == [charged_back]
