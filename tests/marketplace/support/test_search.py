import pytest

from economy.players.models import Player
from economy.store.models import Order
from marketplace.support import search
from tests.support import asset_server, make
from tests.support.make import ALICE, BOB, CAROL, HAT

SEARCH = "/admin/search/"


def lands_on(agent, query):
    return agent.get(SEARCH, {"q": query}).headers.get("Location")


def test_a_player_is_found_by_any_spelling_of_who_they_are(agent):
    Player.objects.create(steamid=ALICE, name="Captain Wren")
    Player.objects.create(steamid=BOB, name="Wren")

    for query in (
        *(f" {ALICE}\t", "7656 1198 0000 00001", "STEAM_0:1:19867136", "[U:1:39734273]"),
        f"https://steamcommunity.com/profiles/{ALICE}/inventory/",
        "https://steamcommunity.com/tradeoffer/new/?partner=39734273&token=abc",
        *("  captain   WREN ", "capt"),
    ):
        assert lands_on(agent, query) == f"/admin/players/{ALICE}/", query


def test_a_custom_profile_address_is_looked_up_at_steam(agent, steam):
    Player.objects.create(steamid=ALICE)
    Player.objects.create(steamid=BOB, name="wren")
    steam.answer("ResolveVanityURL", {"response": {"success": 1, "steamid": str(ALICE)}})

    assert lands_on(agent, "steamcommunity.com/id/wren/") == f"/admin/players/{ALICE}/"
    assert "Nothing matches" in agent.read(SEARCH, q="steamcommunity.com/id/nobody")


def test_without_steam_a_custom_address_says_what_to_do_instead(agent):
    assert "Search for the Steam id instead" in agent.read(SEARCH, q="steamcommunity.com/id/wren")


def test_assets_offers_sales_orders_and_items_are_found_by_number(agent, sale):
    make.money(CAROL, 900)
    offer = make.offer(CAROL, make.listed(ALICE))
    order = Order.objects.create(player_id=ALICE, total=99, transid=2**64 - 1)
    make.consumed(sale.asset_id)

    for query, page in {
        f"asset {sale.asset_id}": f"assets/{sale.asset_id}",
        f"Offer #{offer.pk}": f"offers/{offer.pk}",
        f"sale {sale.sale_id}": f"postings/{sale.sale_id}",
        f"{order.pk}": f"orders/{order.pk}",
        f"{2**64 - 1}": f"orders/{order.pk}",
        f"item {HAT}": f"items/{HAT}",
    }.items():
        assert lands_on(agent, query) == f"/admin/{page}/"
        assert agent.get(f"/admin/{page}/").status_code == 200


def test_a_steam_trade_reference_finds_both_of_its_halves(agent):
    asset_server.trade(ALICE, BOB, make.asset(ALICE).pk, reference=2**63 + 5)

    page = agent.read(SEARCH, q=2**63 + 5)

    assert "Sent to Steam" in page
    assert "Delivered by Steam" in page


def test_an_item_is_found_by_the_starts_of_its_words():
    wanted = make.itemdef(1, name="Captain's Storm Sabre")
    make.itemdef(2, name="Storm Lantern")

    assert search.find("sab STORM") == search.find("Captain's") == {"itemdef": [wanted]}


@pytest.mark.parametrize("query", ["", "%", "_", "\\", "' & !", "9" * 20, "9" * 200, "²"])
def test_odd_text_finds_nothing(agent, query):
    Player.objects.create(steamid=ALICE, name="Wren")

    assert agent.get(SEARCH, {"q": query}).context["found"] == {}


@pytest.mark.parametrize("query", ["a\0b", "x" * 201])
def test_unreadable_text_is_refused(agent, query):
    assert agent.get(SEARCH, {"q": query}).status_code == 400
