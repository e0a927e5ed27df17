import time

from offers import listings
from tests.support import make
from tests.support.bots import content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT


def pay(bot, ids, headers=None, **more):
    body = {"type": "items", "tos_timestamp": int(time.time()), "items": ids} | more
    return bot.post("/payment/mannco", headers, **body)


def rows(answer):
    return [(row["assetId"], row["count"], row["price"]) for row in answer["cart"]]


def test_a_bot_fills_a_cart_and_pays_for_it(bob):
    one, two = make.listed(ALICE, 100), make.listed(CAROL, 100, quantity=2)
    dear = make.listed(ALICE, 300)

    assert rows(bob.do("/cart/add", assetId=str(dear.pk))) == [(str(dear.pk), 1, 300)]
    filled = bob.do("/cart/bulk", itemId=HAT, count=3)
    assert rows(filled) == [(str(dear.pk), 1, 300), (f"{one.pk},{two.pk}", 3, 100)]
    assert bob.read("/cart/get") == filled
    paid = content(pay(bob, filled["cart"][1]["assetId"], {"Idempotency-Key": "k"}))

    assert (paid["total"], make.wallet(BOB)) == (300, 9700)
    bought = [(row["oldAssetId"], row["amount"]) for row in paid["items"]]
    assert bought == [(str(one.pk), 1), (str(two.pk), 2)]
    [held] = bob.read("/inventory/onInventory")["items"]
    assert held["ids"] == ",".join(row["assetId"] for row in paid["items"])
    again = pay(bob, f"{one.pk},{two.pk}", {"Idempotency-Key": "k"}, tos_timestamp=5)
    assert content(again) == paid
    assert rows(bob.read("/cart/get")) == [(str(dear.pk), 1, 300)]


def test_removing_a_row_removes_all_of_it_and_only_for_its_owner(alice, bob):
    make.listed(ALICE), make.listed(CAROL)
    [row] = bob.do("/cart/bulk", itemId=HAT, count=2)["cart"]

    assert refusal(alice.post("/cart/remove", cartId=row["cartId"])) == "No items found"
    assert bob.do("/cart/remove", cartId=row["cartId"]) == {"cart": []}


def test_a_risen_price_refuses_the_payment_and_an_update_tells_of_it(bob):
    risen, gone = make.listed(ALICE, 100), make.listed(ALICE, 100)
    [row] = bob.do("/cart/bulk", itemId=HAT, count=2)["cart"]
    listings.list_assets(seller=ALICE, asset_ids=[risen.pk], price=10_000)
    make.consumed(gone.pk)
    equal = make.listed(CAROL, 100)

    refused = pay(bob, row["assetId"])
    updated = bob.do("/cart/update")

    assert refusal(refused) == f"Item {risen.pk} has risen to $100.00"
    assert (refused["X-Error-Code"], make.wallet(BOB)) == ("price_changed", 10_000)
    changed = {"cartId": row["cartId"], "reason": "price_changed"}
    lost = {"cartId": row["cartId"], "assetId": str(gone.pk), "reason": "unavailable"}
    prices = {"assetId": str(risen.pk), "currentPrice": 10_000, "expectedPrice": 100}
    assert updated["integrity"] == {"valid": False, "invalidItems": [changed | prices, lost]}
    swap = {"oldAssetId": str(risen.pk), "newAssetId": str(equal.pk)}
    assert (updated["replaced"], updated["removed"]) == ([changed | swap], [lost])
    assert rows(updated) == [(str(equal.pk), 1, 100)]
    assert bob.do("/cart/update")["integrity"] == {"valid": True, "invalidItems": []}


def test_refusals_are_in_the_words_that_bots_know(alice, bob):
    hat, other = make.listed(ALICE), make.listed(ALICE)
    bob.do("/cart/add", assetId=hat.pk)
    refused = {
        "Missing required parameter: assetId": [bob.post("/cart/add")],
        "Item not available for purchase": [bob.post("/cart/add", assetId=1)],
        "Item already in cart": [bob.post("/cart/add", assetId=hat.pk)],
        "Cannot buy your own item": [alice.post("/cart/add", assetId=hat.pk)],
        "The price has risen to $10.00": [bob.post("/cart/add", assetId=other.pk, price=999)],
        "Invalid provider": [bob.post("/payment/payviox")],
        "Invalid request parameters": [pay(bob, hat.pk, type=each) for each in ("balance", None)],
        "Tos acceptance is required": [
            pay(bob, hat.pk, tos_timestamp=each) for each in (None, "x", int(time.time()) + 600)
        ],
        "No items found": [pay(bob, None), pay(bob, other.pk)],
        f"Item {other.pk} is not in the cart": [pay(bob, f"{hat.pk},{other.pk}")],
    }

    for words, replies in refused.items():
        assert {refusal(each) for each in replies} == {words}
    assert make.holdings(BOB) == []
