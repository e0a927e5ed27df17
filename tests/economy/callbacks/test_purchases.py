import pytest

from economy.players.models import SignIn
from economy.store.models import Order
from tests.support import make, store
from tests.support.asset_server import call, ok
from tests.support.make import ALICE, BOB, HAT
from tests.support.store import KIT, TONIC

START, FINALIZE = "StartWebAssetTransaction", "FinalizeWebAssetTransaction"
BUYER = {"steamid": ALICE, "language": "en_US", "currency": "USD", "ipaddress": store.ADDRESS}


@pytest.fixture(autouse=True)
def _shelves():
    store.stock_shelves()


def start(**parameters):
    return call(START, **BUYER | {"asset[0]": HAT} | parameters)


@pytest.mark.parametrize("spelling", ["{}[{}]", "{}{}"])
def test_a_purchase_is_granted_once_and_its_answer_repeats(steam, spelling):
    wanted = {("asset", 0): KIT, ("asset", 1): TONIC, ("quantity", 1): 3}
    begun = ok(START, **BUYER, **{spelling.format(*key): value for key, value in wanted.items()})
    assert begun["txnid"] == str(steam.txn().orderid)
    assert str(steam.txn().transid) in begun["url"]
    steam.approve()

    first, again = (ok(FINALIZE, steamid=ALICE, txnid=begun["txnid"]) for _ in range(2))

    assert make.holdings(ALICE) == [(HAT, 1), (TONIC, 4), (TONIC, 3)]
    ids = store.asset_ids(Order.objects.get())
    assert first["assets"] == again["assets"] == [{"assetid": n, "contextid": 2} for n in ids]


def test_steam_is_given_the_buyers_language_currency_and_address(steam):
    start(language="de_DE", currency="eur", ipaddress="::ffff:203.0.113.9")

    [sent] = steam.calls("InitTxn")
    names = ("language", "currency", "ipaddress", "description[0]", "amount[0]")
    assert [sent[name] for name in names] == ["de", "EUR", "203.0.113.9", "Hut", "500"]


def test_an_item_with_only_a_us_price_is_charged_in_dollars(steam):
    steam.account(ALICE, currency="EUR")
    make.itemdef(TONIC, price_category="1;VLV100")
    txnid = start(currency="EUR", **{"asset[1]": TONIC})["txnid"]
    steam.approve()
    ok(FINALIZE, steamid=ALICE, txnid=txnid)

    [sent] = steam.calls("InitTxn")
    assert [sent[name] for name in ("currency", "amount[0]", "amount[1]")] == ["USD", "600", "99"]
    assert make.holdings(ALICE) == [(HAT, 1), (TONIC, 1)]


def test_a_public_ipv4_address_is_sent_where_there_is_one(steam):
    for address in "64:ff9b::808:404", "2002:808:404::1", "2a00::1":
        start(ipaddress=address)
    for address in "9.9.9.9", "192.168.0.2":
        SignIn.objects.create(player_id=ALICE, address=address, browser="", epoch=0)
    for address in "2a00::1", "10.0.0.1", "8.8.4.4":
        start(ipaddress=address)

    sent = [call["ipaddress"] for call in steam.calls("InitTxn")]
    assert sent == ["8.8.4.4", "8.8.4.4", "2a00::1", "9.9.9.9", "9.9.9.9", "8.8.4.4"]


def test_a_purchase_that_is_pending_at_steam_is_explained(steam):
    steam.refuse("InitTxn", 107)
    assert "Finish or cancel it" in start()["displaytext"]


def test_only_the_same_player_in_the_same_mode_can_finalize(steam):
    txnid = start(sandbox=7)["txnid"]
    steam.approve()

    for wrong in {"steamid": BOB, "sandbox": 1}, {"steamid": ALICE}:
        assert call(FINALIZE, txnid=txnid, **wrong)["code"] == "unknown_order"
    ok(FINALIZE, txnid=txnid, steamid=ALICE, sandbox=1)

    assert len(steam.calls("FinalizeTxn", is_sandbox=True)) == 1


def test_the_buyer_reads_why_in_their_language_and_the_log_in_english():
    make.itemdef(HAT, price="1;EUR500")
    refused = start(language="zh_CN", currency="JPY")

    assert refused["displaytext"] == "该物品不支持以您的货币购买。"
    assert refused["error"] == f"Item {HAT} has no price in JPY"


def test_without_a_publisher_key_nothing_is_sold():
    assert start()["code"] == "purchase_refused"


BAD_VALUES = ("-1", "1.5", "x", "\0", "\ud800", str(2**64), ["1", "2"])


@pytest.mark.parametrize("name", ["steamid", "asset[0]", "quantity[0]", "currency", "ipaddress"])
def test_bad_input_starts_no_order(name):
    for value in BAD_VALUES:
        assert start(**{name: value})["code"] in ("invalid_input", "not_sold_in_currency")
    assert not Order.objects.exists()


@pytest.mark.parametrize("assets", [{"asset[0]": None}, {"asset[2]": HAT}, {"asset0": HAT}])
def test_assets_must_be_numbered_in_a_row(assets):
    assert start(**assets)["code"] == "invalid_input"


@pytest.mark.parametrize(
    ("method", "name"),
    [(FINALIZE, "txnid"), ("QueryRefundAllowed", "orderid"), ("RefundPurchase", "orderid")],
)
def test_bad_and_unknown_order_ids_are_refused(method, name):
    for value in (*BAD_VALUES, None):
        assert call(method, steamid=ALICE, **{name: value})["code"] == "invalid_input"
    assert call(method, steamid=ALICE, **{name: 2**64 - 1})["code"] == "unknown_order"
