import pytest

from economy.base.errors import InvalidInput
from economy.ledger import freezes
from economy.steam.microtxn import ErrorCode
from economy.store import checkout, errors
from economy.store.models import Order
from tests.support import make, store
from tests.support.make import ALICE, HAT
from tests.support.races import meet_before, race
from tests.support.store import KIT, TONIC

pytestmark = pytest.mark.usefixtures("steam")


def test_steam_is_told_each_item_once_with_its_line_total(steam):
    order = store.started(ALICE, HAT, 2, also=[(TONIC, 3), (HAT, 1)])

    lines = [(line["itemid"], line["qty"], line["amount"]) for line in steam.txn().lines]
    assert lines == [(HAT, 3, 1800), (TONIC, 3, 300)]
    assert (order.total, order.transid) == (2100, steam.txn().transid)
    assert (order.status, make.holdings(ALICE)) == (Order.Status.AWAITING_APPROVAL, [])


def test_the_wallets_currency_is_used_where_it_has_a_price_and_worth_stays_in_credit(steam):
    steam.account(ALICE, currency="EUR")

    hat, tonic = (store.started(ALICE, each, currency=None) for each in (HAT, TONIC))

    assert (hat.currency, hat.total, hat.lines.get().worth) == ("EUR", 500, 600)
    assert (tonic.currency, tonic.total) == ("USD", 100)


@pytest.mark.parametrize(
    ("choice", "options", "refusal"),
    [
        ((999, 1), {}, errors.NotForSale),
        ((TONIC, 1), {"currency": "XYZ"}, errors.NotSoldInCurrency),
        ((HAT, 0), {}, InvalidInput),
        ((HAT, 501), {}, errors.OrderTooLarge),
        ((HAT, 20_000), {}, errors.OrderTooLarge),
        ((TONIC, 32_768), {}, errors.OrderTooLarge),
    ],
)
def test_a_refused_order_never_reaches_steam(steam, choice, options, refusal):
    with pytest.raises(refusal):
        store.started(ALICE, *choice, **options)

    assert (steam.calls("InitTxn"), Order.objects.count()) == ([], 0)


def test_a_bundle_that_cannot_be_unpacked_is_not_sold():
    make.itemdef(KIT, type="bundle", bundle="999", price="1;USD500", use_bundle_price=True)

    with pytest.raises(errors.NotForSale):
        store.started(ALICE, KIT)


def test_frozen_and_locked_accounts_cannot_buy(steam):
    freezes.freeze(steamid=ALICE, actor=make.AGENT)
    steam.account(make.BOB, status="Locked from purchasing")

    for steamid in ALICE, make.BOB:
        with pytest.raises(errors.MayNotBuy):
            store.started(steamid, currency=None)


def test_an_order_whose_start_is_in_doubt_is_closed_and_not_repeated(steam):
    steam.fail("InitTxn", after_work=True)

    with pytest.raises(errors.StoreUnavailable):
        store.started()

    assert (Order.objects.get().status, len(steam.calls("InitTxn"))) == (Order.Status.FAILED, 1)


def test_steams_reason_reaches_the_buyer(steam):
    steam.refuse("InitTxn", ErrorCode.WRONG_CURRENCY)

    with pytest.raises(errors.NotSoldInCurrency):
        store.started()


def test_one_form_sent_twice_at_once_makes_one_order(steam, monkeypatch):
    meet_before(monkeypatch, checkout.goods, "find", patience=5)

    first, second = race(*[lambda: store.started(request_key="form")] * 2)

    assert first.pk == second.pk
    assert len(steam.calls("InitTxn")) == 1


def test_unfinished_orders_are_limited_until_they_expire(monkeypatch):
    monkeypatch.setattr(checkout, "MAX_OPEN_ORDERS", 1)
    store.started()

    with pytest.raises(errors.TooManyOpenOrders):
        store.started()
    with store.later(hours=1):
        assert store.started().is_open
