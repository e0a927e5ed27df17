"""Items, prices and histories."""

from datetime import UTC, datetime, timedelta

from economy.base import clock
from economy.players.models import Player
from offers import book, buy_orders
from offers.summaries import Quote
from tests.support import make, marks
from tests.support.bots import content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT

WEDNESDAY = datetime(2024, 1, 3, 12, tzinfo=UTC)


def sell(price, amount=1, itemdefid=HAT, days_ago=0):
    with clock.at(clock.now() - timedelta(days=days_ago)):
        return make.sale(ALICE, BOB, make.asset(ALICE, itemdefid, amount).pk, price, amount)


def test_an_item_is_found_by_its_id_or_its_url(client, settings):
    make.itemdef(
        name="Crown of Ámber",
        description="[b]Rare[/b] <script>",
        icon_url="/art/crown.svg",
        name_color="ffd700",
        price="1;USD299",
        tags="rarity:epic;slot:head",
    )

    item = content(client.get(f"/item/details/{HAT}"))["informations"]

    assert set(item) == {
        *("id", "name", "effect", "SKU", "quality", "type", "type_steam", "class", "image"),
        *("imagePertinence", "craftable", "rarity", "featured", "deal", "t", "color", "game"),
        *("slot", "hero", "weapon", "exterior", "url", "description", "tf2shop"),
    }
    expected = {"id": HAT, "url": "100-crown-of-amber", "rarity": "epic", "slot": "head"}
    expected |= {"deal": 299, "color": "ffd700", "image": f"{settings.SITE_URL}/art/crown.svg"}
    assert {name: item[name] for name in expected} == expected
    assert item["description"] == "<strong>Rare</strong> &lt;script&gt;"
    assert content(client.get(f"/item/details/{item['url']}"))["informations"] == item


def test_a_hidden_item_is_not_shown(alice):
    listing = book.get_listing(make.listed(ALICE).pk)
    make.itemdef(hidden=True)

    for route in "details", "listing", "listing/count", "buyorderList", "salesGraph", "pricing":
        assert refusal(alice.get(f"/item/{route}/{HAT}")) == "Item not found"
    refusal(alice.get(f"/item/details/fromid/{listing.pk}"))


def test_listings_come_cheapest_first_without_their_sellers(client):
    make.listed(ALICE, price=300)
    properties = {"wear": 0.5, "paint": "Red", "kills": 2**63 - 1, "_seed": 7}
    cheap = make.listed(CAROL, price=100, quantity=2, tags=["hue:teal"], properties=properties)
    make.listed(ALICE, price=200)

    def prices(path=f"/item/listing/{HAT}", **query):
        answer = content(client.get(path, query))
        return [row["price"] for row in answer["values"]], answer["count"]

    assert prices() == prices(game=480) == ([100, 200, 300], 3)
    assert (prices(count=2, page=1), prices(game=440)) == (([300], 3), ([], 0))
    assert prices(f"/item/listing/{HAT}/{ALICE}") == ([200, 300], 2)
    assert content(client.get(f"/item/listing/count/{HAT}/{CAROL}")) == {"count": 1}
    row = content(client.get(f"/item/listing/{HAT}"))["values"][0]
    assert row == {
        **{"id": book.get_listing(cheap.pk).pk, "assetId": str(cheap.pk), "item_id": HAT},
        **{"state": 1, "price": 100, "amount": 2, "bot": "", "game": 480, "wear": 0.5},
        **{"sheen": "", "killstreaker": "", "spell": "", "parts": None, "html": None},
        **{"paint": "Red", "values": None, "getImage": None, "tags": ["hue:teal"]},
        "properties": {"kills": "9223372036854775807", "paint": "Red", "wear": "0.5"},
    }
    one = content(client.get(f"/item/details/fromid/{row['id']}"))["informations"]
    assert (one | row, one["name"]) == (one, "Hat 100")


def test_traits_of_the_wrong_kind_keep_their_fields_types(bob):
    odd = {"wear": "NaN", "level": 1e30, "effect": True, "festivized": "no", "craftable": "?"}
    make.itemdef(sheen=["a"], spell={"b": 1})
    make.sale(ALICE, BOB, make.asset(ALICE, properties=odd).pk)

    [row] = bob.read("/user/getPurchaseHistory")["values"]

    expected = {"wear": None, "level": 0, "effect": "True", "festivized": 0, "craftable": 1}
    assert {name: row[name] for name in odd} == expected
    assert row["sheen"] == row["spell"] == ""


def test_bids_are_given_in_five_tiers_and_the_rest(client):
    make.itemdef()
    assert content(client.get(f"/item/buyorderList/{HAT}")) == {"informations": {}}
    for buyer, price in enumerate((9, 9, 8, 7, 6, 5, 4, 3), start=1):
        make.money(buyer, 100)
        buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=2)

    tiers = content(client.get(f"/item/buyorderList/{HAT}"))["informations"]

    assert list(tiers) == ["0", "1", "2", "3", "4", "more"]
    assert (tiers["0"], tiers["more"]) == ({"count": 4, "price": 9}, {"count": 4, "price": 4})


def test_pricing_of_one_item_and_of_many(bob):
    make.itemdef(price="1;USD299")
    make.itemdef(7)
    with clock.at(WEDNESDAY):
        sell(500)
        make.listed(ALICE, price=600)
        buy_orders.place(buyer=BOB, itemdefid=HAT, price=400, quantity=1)

        one = bob.read(f"/item/pricing/{HAT}")
        many = bob.read("/item/pricing/bulk", items=f"{HAT},8,7,{HAT},{2**64 - 1}")

    pricing = {"lowest_sale_price": 600, "lowest_buy_order": 400, "steam_price": 299}
    pricing |= {"suggested_price": 500, "last_sale": {"price": 500, "date": 1704283200}}
    hat = {"item_id": HAT, "last_updated": "2024-01-03 12:00:00", "pricing": pricing}
    unsold = hat | {"item_id": 7, "pricing": dict.fromkeys(pricing)}
    assert one == hat | {"cached": False}
    assert many["items"] == [each | {"from_cache": False} for each in (hat, unsold)]
    assert (many["total_items"], many["cached_items"], many["refreshed_items"]) == (2, 0, 2)
    refusal(bob.get("/item/pricing/bulk", items=",".join(["7"] * 101)))


def test_the_suggested_price_stays_between_the_bid_and_the_ask():
    def suggested(ask, bid, last):
        return Quote(HAT, ask, bid, last, None).suggested_price

    assert [suggested(600, 400, last) for last in (100, 500, 900, None)] == [400, 500, 600, 600]
    assert (suggested(None, 400, None), suggested(None, None, 70)) == (400, 70)


def test_the_sales_graph_is_by_day_and_for_long_periods_by_week(bob):
    with clock.at(WEDNESDAY):
        sell(100, 3)
        sell(200)
        sell(50, days_ago=1)
        sell(70, days_ago=40)
    with clock.at(WEDNESDAY + timedelta(hours=1)):
        days = bob.read(f"/item/salesGraph/{HAT}")["values"]
        weeks = bob.read(f"/item/salesGraph/{HAT}", period="all")["values"]
        assert len(bob.read(f"/item/salesGraph/{HAT}", period="3M")["values"]) == 3

    assert [(day["date"], day["price"], day["nb"]) for day in days] == [
        ("2024-01-02 00:00:00", 50, 1),
        ("2024-01-03 00:00:00", 125, 4),
    ]
    assert [(w["first_date"], w["week"], w["total_price"], w["total_nb"]) for w in weeks] == [
        ("2023-11-20", "202347", 70, 1),
        ("2024-01-01", "202401", 550, 5),
    ]


def test_sales_and_purchases_under_each_name_that_bots_use(alice, bob):
    sell(100, days_ago=40)
    sell(200, itemdefid=make.itemdef(7, name="Axe").pk, days_ago=10)
    sell(300, amount=2)

    def prices(bot=alice, path="/user/getSalesHistory", **query):
        answer = bot.read(path, **query)
        return [row["price"] for row in answer["values"]], answer["count"]

    assert prices() == prices(range="all") == ([300, 200, 100], 3)
    assert prices(range="1W") == prices(timeRange="1W") == ([300], 1)
    assert prices(perPage=2, page=1) == prices(perpage=2, page=1) == ([100], 3)
    assert prices(search="axe") == ([200], 1)
    assert prices(bob) == prices(alice, "/user/getPurchaseHistory") == ([], 0)
    assert prices(bob, "/user/getPurchaseHistory", count=1) == ([300], 3)
    row = alice.read("/user/getSalesHistory")["values"][0]
    assert (row["iditem"], row["count"], row["fee"], row["level"]) == (HAT, 2, 15, 0)


def test_a_reversed_sale_says_so_and_leaves_the_prices(alice, bob):
    offer = make.offer(BOB, make.listed(ALICE))
    alice.do("/offers/accept", id=offer.pk)
    [sale] = alice.read("/user/getSalesHistory")["values"]
    make.money(ALICE, -855)

    make.rolled_back(int(sale["id"]))

    [purchase] = bob.read("/user/getPurchaseHistory")["values"]
    assert purchase == sale | {"reversed": True, "assetid": purchase["assetid"]}
    assert (sale["reversed"], bob.read("/offers/my")[0]["status"]) == (False, 1)
    assert bob.read(f"/item/salesGraph/{HAT}") == {"values": []}
    assert bob.read(f"/item/pricing/{HAT}")["pricing"]["last_sale"] is None
    assert alice.read("/user/balance") == {"balance": 0, "held": 0, "debt": 855}


def test_the_balance_says_how_much_is_marked_and_until_when(alice):
    soon, end = (marks.in_hours(hours).replace(microsecond=0) for hours in (1, 2))
    marks.give(ALICE, 300, end)
    marks.give(ALICE, 200, soon)

    wallet = alice.read("/user/balance")

    assert (wallet["marked"], wallet["markedUntil"]) == (500, end.timestamp())


def test_the_balance_history_is_the_wallets_statement(alice, bob):
    receipt = sell(1000)

    [line] = alice.read("/user/getBalanceHistory")["values"]
    older = bob.read("/user/getTransactionHistory", limit=1, page=1)

    assert line == {
        **{"id": str(receipt.sale_id), "date": line["date"], "type": "sale", "description": "Sold"},
        **{"iditem": HAT, "name": "Hat 100", "count": 1, "amount": 950, "fee": 50},
        **{"held": 0, "debt": 0, "balance": 950, "assetid": line["assetid"]},
    }
    assert abs(line["date"] - clock.now().timestamp()) < 60
    assert ([row["amount"] for row in older["values"]], older["count"]) == ([10_000], 2)


def test_markup_in_a_name_is_only_ever_json_text(bob):
    name = "<img src=x onerror=alert(1)>"
    Player.objects.filter(pk=BOB).update(name=name)

    response = bob.get("/user/infos")

    assert content(response)["informations"] == {
        **{"steamId": str(BOB), "balance": 10_000, "tradeurl": "", "name": name, "image": ""},
        **{"2fa": "false", "shorturl": "", "notification": None},
    }
    assert response["Content-Type"] == "application/json"
    assert response["X-Content-Type-Options"] == "nosniff"
