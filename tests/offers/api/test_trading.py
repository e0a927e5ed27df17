"""The routes under /inventory/, buying, and buy orders."""

from datetime import timedelta

import pytest
from django.db import connection

from economy.base import clock
from offers import buy_orders
from offers.api.routes import inventory
from tests.support import make
from tests.support.bots import Bot, content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT


def rows(answer, *names):
    return [tuple(row[name] for name in names) for row in answer]


def test_like_assets_share_a_row(alice):
    first, second = make.asset(ALICE), make.asset(ALICE, quantity=4)
    painted = make.asset(ALICE, tags=["quality:Strange"])
    locked = make.asset(ALICE, tradable_after=clock.now() + timedelta(days=1))
    make.asset(ALICE, make.itemdef(7, game_only=True).pk)
    make.asset(BOB)

    held = alice.read("/inventory/onInventory")

    assert held["count"] == 3
    assert held["items"][0] == {
        **{"ids": f"{first.pk},{second.pk}", "count": 5, "item_id": HAT, "assetId": str(first.pk)},
        **{"bot": "", "game": 480, "state": 0, "listable": True, "name": "Hat 100", "effect": ""},
        **{"url": "100-hat-100", "quality": "", "image": "", "type": "", "craftable": 1},
        **{"tags": [], "properties": {}},
    }
    assert rows(held["items"][1:], "ids", "quality", "tags", "listable") == [
        (str(painted.pk), "Strange", ["quality:Strange"], True),
        (str(locked.pk), "", [], False),
    ]


@pytest.mark.parametrize("route", ["onSale", "onInventory"])
def test_an_inventory_comes_in_pages_only_if_asked(alice, monkeypatch, route):
    monkeypatch.setattr(inventory, "ASSETS_PER_PAGE", 3)
    add = make.listed if route == "onSale" else make.asset
    a, b, c, d = (add(ALICE, itemdefid=item).pk for item in (HAT + 1, HAT, HAT, HAT))

    def ids(query):
        answer = alice.read(f"/inventory/{route}?{query}")
        assert answer["count"] == len(answer["items"])
        return [row["ids"] for row in answer["items"]]

    assert ids("") == [f"{b},{c},{d}", f"{a}"]
    assert [ids(f"page={n}&perPage=2") for n in range(3)] == [[f"{b},{c}"], [f"{d}", f"{a}"], []]
    assert (ids("perPage=1"), ids("page=1")) == ([f"{b}"], [f"{a}"])
    for wrong in "page=-1", "perPage=0", "page=x":
        assert alice.get(f"/inventory/{route}?{wrong}")["X-Error-Code"] == "invalid_input"


def test_listing_repricing_and_unlisting(alice):
    first, second = make.asset(ALICE), make.asset(ALICE, quantity=4)

    def shelves():
        on_sale, held = (alice.read(f"/inventory/{each}") for each in ("onSale", "onInventory"))
        return rows(on_sale["items"], "count", "price", "state"), rows(held["items"], "count")

    done = alice.do("/inventory/price", ids=f"{first.pk},{second.pk}", price=500, amount=1)
    assert (done, shelves()) == ({"message": "ok", "sold": 0}, ([(2, 500, 1)], [(3,)]))
    alice.do("/inventory/price", ids=[second.pk], price="600", amount=4)
    assert shelves() == ([(1, 500, 1), (4, 600, 1)], [])
    assert alice.do("/inventory/unlist", ids=f"{first.pk}; {second.pk};") == {"message": "ok"}
    assert shelves() == ([], [(5,)])


def test_a_player_cannot_price_or_unlist_what_is_anothers(bob):
    hat = make.listed(ALICE)

    for path in "/inventory/price", "/inventory/unlist":
        assert bob.post(path, ids=hat.pk, price=1)["X-Error-Code"] == "asset_not_held"


def test_buying_names_the_price_that_was_seen(alice, bob):
    stack = make.listed(ALICE, price=150, quantity=3)

    risen = bob.post("/item/buy", id=str(stack.pk), price=100)
    bought = bob.do("/item/buy", id=str(stack.pk), price=200, amount=2)

    assert (refusal(risen), risen["X-Error-Code"]) == (
        "The price has risen to $1.50",
        "price_changed",
    )
    [held] = bob.read("/inventory/onInventory")["items"]
    assert bought == {"message": "ok", "assetId": held["assetId"], "price": 150, "amount": 2}
    assert [bot.read("/user/balance")["balance"] for bot in (alice, bob)] == [286, 9700]


def test_a_buy_order_from_creation_to_removal(alice, bob):
    make.listed(ALICE, price=90)
    order = {"itemid": HAT, "value": 100, "amount": 4}

    assert bob.do("/item/buyorder", **order) == {"details": "Inserted", "bought": 1}
    assert alice.do("/inventory/price", ids=make.asset(ALICE).pk, price=1)["sold"] == 1
    assert bob.read("/user/balance") == {"balance": 9610, "held": 200, "debt": 0}
    assert bob.do("/item/buyorder/update", **order | {"value": 50}) == "Updated"
    kept = buy_orders.get(BOB, HAT)
    assert bob.read(f"/user/buyorder/{HAT}")["informations"] == {
        **{"id": kept.pk, "steamid": str(BOB), "itemid": HAT, "price": 50, "amount": 4},
        "timestamp": str(int(kept.placed_at.timestamp())),
        "requiredTags": [],
    }
    assert bob.do("/item/buyorder/remove", itemid=HAT) == {"details": "Removed"}
    assert bob.read("/user/balance")["balance"] == 9810


def test_buy_orders_are_refused_in_the_words_that_bots_know(bob):
    order = {"itemid": make.itemdef().pk, "value": 1, "amount": 5000}

    def said(verb="", **changes):
        return refusal(bob.post(f"/item/buyorder{verb}", **order | changes))

    assert said(value=3) == "Not enough balance"
    assert said("/update", amount=1) == "You dont have buy order on this item !"
    assert said("/remove") == refusal(bob.get(f"/user/buyorder/{HAT}")) == "No buy order found"
    bob.do("/item/buyorder", **order)
    assert (
        said() == "You already have buy order on this item please remove them in your profile page!"
    )
    assert said("/update", amount=5001) == "Max 5000 items"
    assert said("/update", value=3, amount=5000) == "Not enough balance"


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "one"}])
def test_each_order_of_a_bulk_call_succeeds_or_fails_alone(bob, headers):
    for itemdefid in 1, 2, 3, 4:
        make.itemdef(itemdefid)
    for itemdefid in 1, 2:
        buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=5, quantity=1)
    terms = (4, 10_000, 2), (3, 7, 1), (2, 0, 0), (1, 9, 2), (1, 0, 5)
    orders = [dict(zip(("itemid", "value", "amount"), each, strict=True)) for each in terms]

    answer = content(bob.post("/item/buyorder/bulk", headers, orders=orders))

    assert (answer["total"], answer["processed"], answer["errors"]) == (5, 3, 2)
    assert rows(answer["results"], "itemid", "status", "message") == [
        (4, "error", "Not enough balance"),
        (3, "success", "Inserted"),
        (2, "success", "Removed"),
        (1, "success", "Updated"),
        (1, "error", "Invalid price"),
    ]
    assert bob.read("/user/balance")["held"] == 25


def test_a_malformed_bulk_call_does_nothing(bob):
    sound = {"itemid": make.itemdef().pk, "value": 5, "amount": 1}
    content(
        bob.post("/item/buyorder/bulk", {"Idempotency-Key": "k"}, orders=[sound | {"itemid": 9}])
    )

    for orders in [], [sound] * 101, [sound, 5], [sound, {}], [sound, sound | {"value": -1}], "x":
        refusal(bob.post("/item/buyorder/bulk", orders=orders))
    refusal(bob.post("/item/buyorder/bulk", {"Idempotency-Key": "k"}, orders=[sound]))

    assert buy_orders.find(BOB, HAT) is None


def test_a_players_orders_are_paged_searched_and_marked_outbid(bob):
    make.money(CAROL, 100)
    for itemdefid, name, rival_price in (1, "Axe", 11), (2, "Bow", 10), (3, "Pickaxe", 9):
        make.itemdef(itemdefid, name=name)
        buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=10, quantity=1)
        buy_orders.place(buyer=CAROL, itemdefid=itemdefid, price=rival_price, quantity=1)

    def found(**query):
        answer = bob.read("/user/getBuyorder", **query)
        return [row["name"] for row in answer["values"]], answer["count"]["nb"]

    assert found() == (["Pickaxe", "Bow", "Axe"], 3)
    assert found(count=2, page=1) == (["Axe"], 3)
    assert found(search="AXE") == (["Pickaxe", "Axe"], 2)
    assert found(undercut="true") == (["Axe"], 1)


def test_64_bit_ids_stay_exact_as_strings():
    seller_id, buyer_id, asset_id = 2**64 - 1, 2**64 - 2, 9007199254740993
    seller, buyer = Bot(seller_id), Bot(buyer_id)
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('ledger_asset_id')")
        [before] = cursor.fetchone()
        cursor.execute("SELECT setval('ledger_asset_id', %s, false)", [asset_id])
        make.asset(seller_id)
        cursor.execute("SELECT setval('ledger_asset_id', %s)", [before])

    seller.do("/inventory/price", ids=str(asset_id), price=5)
    buyer.do("/offers/create", id=asset_id, price=0)

    [offer] = seller.read("/offers/received")["offers"]
    assert (offer["from"], offer["to"]) == (str(buyer_id), str(seller_id))
    [listing] = buyer.read(f"/item/listing/{HAT}/{seller_id}")["values"]
    assert offer["item"]["assetId"] == listing["assetId"] == "9007199254740993"
    assert buyer.read("/user/infos")["informations"]["steamId"] == str(buyer_id)


@pytest.mark.parametrize("path", ["/item/buy", "/offers/create"])
def test_a_bot_that_names_the_listing_gets_that_one_or_nothing(alice, bob, path):
    make.money(BOB, 1000)
    wand = make.listed(ALICE, 500, properties={"charges": 100})
    [seen] = bob.read(f"/item/listing/{HAT}")["values"]
    make.modified(wand.pk, properties={"charges": 0})
    alice.do("/inventory/price", ids=wand.pk, price=500)

    refused = bob.post(path, id=wand.pk, price=500, backpackid=seen["id"])

    assert refusal(refused) and refused["X-Error-Code"] == "listing_replaced"
    [fresh] = bob.read(f"/item/listing/{HAT}")["values"]
    bob.do(path, id=wand.pk, price=500, backpackid=fresh["id"])
