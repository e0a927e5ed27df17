from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from economy.store import estimates
from offers import errors, listings
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Visitor

ITEM, WALLET = f"/market/{HAT}", "/my/wallet/"
LATE = datetime(2026, 3, 4, 23, 30, tzinfo=UTC)


@pytest.fixture(autouse=True)
def _hat():
    make.itemdef(
        name_german="Hut", name_schinese="帽子", description="Warm", description_german="Mollig"
    )


def buyer(language):
    make.money(BOB, 200_000)
    return Visitor(BOB, "Bob", language)


@pytest.mark.parametrize(
    ("asked", "language", "words"),
    [
        ("de-AT,de;q=0.9", "de", "Hut Mollig Tiefstpreis 1.250,00 $ 1.200 im Verkauf"),
        ("zh-CN", "zh-hans", "帽子 Warm 最低价 $1,250.00 1,200 件在售"),
        ("fr,de;q=0.5", "de", "Hut Mollig"),
        ("fr", "en", "Hat 100 Warm Lowest price $1,250.00 1,200 for sale"),
    ],
)
def test_the_browser_chooses(asked, language, words):
    make.listed(ALICE, 125_000, quantity=1200)
    page = Visitor(language=asked).open(ITEM)
    assert words in page
    assert page.values("html", "lang") == [language] == [page.response["Content-Language"]]
    assert "Accept-Language" in page.response["Vary"]
    assert not page.response.cookies and "csrf" not in page.html


def test_the_footers_choice_wins_and_only_this_site_can_make_it():
    visitor = Visitor(language="de")
    form = visitor.open(ITEM).form("/language/")
    assert "帽子" in visitor.send(form, language="zh-hans")

    for headers in {"Sec-Fetch-Site": "cross-site"}, {"Origin": "https://elsewhere.example"}:
        for action in "/language/", "/theme/":
            response = visitor.client.post(action, {"language": "en"}, headers=headers)
            assert (response.status_code, list(response.cookies)) == (403, [])
    assert "Hat 100" in visitor.send(form, language="klingon")


def test_a_sale_is_told_to_each_side_in_their_language():
    make.listed(ALICE, 125_000)
    bob = buyer("de")
    assert "Sie haben Hut für 1.250,00 $ gekauft." in bob.send(bob.open(ITEM).form("/buy"))
    assert "Hut Gekauft" in bob.open(WALLET)
    told = Visitor(ALICE, "Alice", "zh").open("/my/notifications/")
    assert "您以 $1,250.00 售出了帽子。扣除手续费后，您获得 $1,187.50。" in told


@pytest.mark.parametrize(
    ("language", "price", "words"),
    [
        ("de", "9,50", "Ihr Angebot über 9,50 $ liegt dem Verkäufer vor."),
        ("de", "1.100,00", "Ihr Angebot über 1.100,00 $"),
        ("de", "1.100", "1.100 lässt sich auf zwei Arten lesen. Geben Sie 1100 oder 1,10 ein."),
        ("de", "1300", "Ein Angebot darf nicht über dem Verkaufspreis liegen."),
        ("zh", "９。５", "您的报价 $9.50 已发给卖家。"),
        ("zh", "1,100", "1,100 有两种理解方式。请输入 1100 或 1.10。"),
    ],
)
def test_typed_prices(language, price, words):
    make.listed(ALICE, 125_000)
    bob = buyer(language)
    assert words in bob.send(bob.open(ITEM).form("/offer"), price=price)


def test_a_services_refusal_is_translated_for_the_site_alone():
    asset = make.listed(ALICE, 500)
    bob = buyer("de")
    form = bob.open(ITEM).form("/buy")
    listings.list_assets(seller=ALICE, asset_ids=[asset.pk], price=750)
    assert "Der Preis ist auf 7,50 $ gestiegen." in bob.send(form)

    # The same thread, straight after a German page.
    with pytest.raises(errors.PriceChanged, match=r"^The price has risen to \$7.50$"):
        listings.buy(buyer=BOB, asset_id=asset.pk, price=500)


@pytest.mark.parametrize("path", ["/admin/login/", "/offers/received", "/deposit/nothing"])
def test_the_desk_and_the_api_stay_english(path):
    def read(language):
        client = Client(headers={"Accept-Language": language})
        client.cookies["language"] = language
        client.get("/")
        response = client.get(path)
        return [line for line in response.text.splitlines() if "csrf" not in line]

    assert read("de") == read("en") != []


@pytest.mark.parametrize(
    ("zone", "day", "words"),
    [
        ("Europe/Berlin", "2026-03-05", "5. März 2026, 00:30"),
        ("America/Sao_Paulo", "2026-03-04", "4. März 2026, 20:30"),
        ("../nowhere", "2026-03-04", "4. März 2026, 23:30"),
    ],
)
def test_times_and_the_statements_days_are_in_the_players_zone(zone, day, words):
    with clock.at(LATE):
        bob = buyer("de")
    bob.client.cookies["zone"] = zone
    assert words in bob.open(WALLET, **{"from": day, "to": day})
    assert words in bob.open(WALLET, **{"from": "0001-01-01", "to": "9999-12-31"})


def test_a_language_costs_no_query():
    make.listed(ALICE)
    make.money(BOB, 100)

    def count(language, path):
        visitor = Visitor(BOB, "Bob", language)
        visitor.open(path)
        with CaptureQueriesContext(connection) as queries:
            visitor.open(path)
        return len(queries)

    for path in "/", ITEM, WALLET:
        assert count("de", path) == count("en", path)


def test_credit_is_estimated_only_where_a_pack_has_the_players_currency(steam, settings):
    settings.WALLET_PACKS = [{"USD": 500, "EUR": 450}]
    steam.account(BOB, currency="EUR")
    steam.account(ALICE, currency="GBP")
    make.listed(make.CAROL, 500)
    make.money(ALICE, 500)
    bob, alice = buyer("de"), Visitor(ALICE, "Alice")

    assert "2.000,00 $ etwa 1.800,00 €" in bob.open(WALLET)
    assert "Summe 5,00 $ etwa 4,50 €" in bob.open(ITEM)
    assert "about" not in alice.open(WALLET) and "about" not in alice.open(ITEM)
    assert len(steam.calls("GetUserInfo")) == 2


@pytest.mark.parametrize(
    ("cents", "currency", "words"),
    [
        (500, "EUR", "€4.50"),
        (10_000, "EUR", "€80.00"),  # by the larger pack
        (101, "JPY", "JP¥152"),
        (250, "CHF", "2.00 CHF"),
    ],
)
def test_an_estimate_follows_the_nearest_pack(settings, cents, currency, words):
    settings.WALLET_PACKS = [
        {"USD": 500, "EUR": 450, "JPY": 75_000, "CHF": 400},
        {"USD": 5000, "EUR": 4000},
    ]
    assert estimates.format_estimate(estimates.estimate(cents, currency), currency) == words
