"""The six routes under /offers/, field by field and message by message."""

from datetime import UTC, datetime, timedelta

import pytest

from economy.base import clock
from economy.catalog.models import ItemDef
from economy.players.models import Player
from offers import buy_orders, haggling
from offers.models import Offer
from tests.support import make
from tests.support.bots import content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT

MADE_AT = datetime(2024, 2, 1, tzinfo=UTC)
ITEM = {
    "name": "Team Captain",
    "effect": "Burning Flames",
    "url": "100-team-captain",
    "game": 480,
    "quality": "Unusual",
    "image": "https://icons.example/hat.png",
    "type": "Hat",
    "craftable": 1,
}


@pytest.fixture
def captain(alice, bob):
    """An offer on a hat that has every trait of the usual example."""
    make.itemdef(
        name="Team Captain", icon_url=ITEM["image"], display_type="Hat", tags="quality:Unusual"
    )
    Player.objects.filter(pk=ALICE).update(name="Alice", avatar_url="https://a.example/a.png")
    Player.objects.filter(pk=BOB).update(name="Bob", avatar_url="https://a.example/b.png")
    with clock.at(MADE_AT):
        offer = make.offer(BOB, make.listed(ALICE, tags=["effect:Burning Flames"]))
        yield {
            "id": offer.pk,
            "from": "76561198000000002",
            "to": "76561198000000001",
            "status": 0,
            "time": 1706832000,
            "price": 900,
            "read": 0,
            "createdAt": 1706745600,
            "backpackid": offer.listing_id,
            "item": ITEM | {"assetId": str(offer.listing.asset_id)},
        }


def statuses(offers):
    return [offer["status"] for offer in offers]


def test_a_received_offer_has_every_field(alice, captain):
    lacking = {"wear": None, "sheen": "", "killstreaker": "", "spell": "", "parts": None}
    item = captain["item"] | lacking | {"html": None, "user": str(ALICE), "state": 1}
    user = {"username": "Bob", "avatar": "https://a.example/b.png"}

    assert alice.get("/offers/received").json() == {
        "err": False,
        "success": True,
        "content": {"offers": [captain | {"user": user, "item": item}]},
    }


def test_sent_offers_are_a_bare_array(bob, captain):
    user = {"username": "Alice", "avatar": "https://a.example/a.png"}

    assert bob.read("/offers/my") == [captain | {"user": user}]


def test_read_is_given_as_it_stood_and_only_the_seller_sets_it(alice, bob, captain):
    assert [bob.read("/offers/my")[0]["read"] for _ in range(2)] == [0, 0]
    assert [alice.read("/offers/received")["offers"][0]["read"] for _ in range(2)] == [0, 1]
    assert bob.read("/offers/my")[0]["read"] == 1


def test_item_fields_are_filled_from_tags_and_properties(alice, bob):
    make.itemdef(tags="quality:Plain;sheen:Dull;type:Cap", craftable=False, display_type="Hat")
    properties = {"wear": 0.25, "quality": "Strange", "parts": 3, "html": "<b>Mine</b>"}
    tags = ["quality:Worn", "sheen:Gold", "spell:Fire", "spell:Ice"]
    make.offer(BOB, make.listed(ALICE, tags=tags, properties=properties))

    [offer] = alice.read("/offers/received")["offers"]

    expected = {"wear": 0.25, "quality": "Strange", "parts": "3", "sheen": "Gold", "type": "Cap"}
    expected |= {"spell": "Fire, Ice", "craftable": 0, "html": "&lt;b&gt;Mine&lt;/b&gt;"}
    assert {name: offer["item"][name] for name in expected} == expected
    assert offer["user"] == {"username": str(BOB), "avatar": ""}


def test_a_changed_definition_shows_at_once(bob, captain):
    assert bob.read("/offers/my")[0]["item"]["name"] == "Team Captain"
    ItemDef.objects.update(name="Team Major")

    assert bob.read("/offers/my")[0]["item"]["name"] == "Team Major"


def test_all_seven_statuses(alice, bob):
    hats = [make.listed(ALICE, price=9500) for _ in range(7)]
    with clock.at(clock.now() - timedelta(hours=24)):
        make.offer(BOB, hats[0])
    _gone, _unfunded, accepted, declined, removed, _active = (
        make.offer(BOB, hat, price).pk
        for hat, price in zip(hats[1:], (900, 9500, 900, 900, 900, 900), strict=True)
    )
    make.consumed(hats[1].pk)

    assert alice.do("/offers/accept", id=accepted) == {"message": "Offer accepted successfully"}
    assert alice.do("/offers/decline", id=declined) == {"message": "Offer declined successfully"}
    assert bob.do("/offers/remove", id=removed) == {"message": "Offer removed successfully"}

    assert statuses(alice.read("/offers/received")["offers"]) == [0, 3, 2, 1]
    assert statuses(bob.read("/offers/my")) == [0, 3, 2, 1, -1, -3, -2]
    assert sorted(Offer.objects.values_list("status", flat=True)) == [-3, -2, -1, 0, 1, 2, 3]


def test_active_offers_come_first_then_the_newest_in_pages(alice, bob):
    first, second, third, fourth = (make.offer(BOB, make.listed(ALICE)).pk for _ in range(4))
    for offer_id in second, fourth:
        alice.do("/offers/decline", id=offer_id)

    def ids(**query):
        return [offer["id"] for offer in alice.read("/offers/received", **query)["offers"]]

    assert ids() == ids(count=5000) == [third, first, fourth, second]
    assert (ids(count=3), ids(count=3, page=1), ids(page=1)) == (ids()[:3], [second], [])


@pytest.mark.parametrize("price", [0, 1000, "999"])
@pytest.mark.parametrize("spell", [str, int])
def test_an_offer_may_be_from_nothing_up_to_the_asking_price(bob, spell, price):
    hat = make.listed(ALICE)

    answer = bob.do("/offers/create", id=spell(hat.pk), price=price)

    assert answer == {"message": "Offer created successfully"}
    assert Offer.objects.get().price == int(price)


def test_a_form_body_works_too(alice, bob):
    form = "application/x-www-form-urlencoded"
    content(bob.client.post("/offers/create", f"id={make.listed(ALICE).pk}&price=900", form))

    content(alice.client.post("/offers/accept/", {"id": Offer.objects.get().pk}))

    assert (make.wallet(ALICE), make.wallet(BOB), make.holdings(BOB)) == (855, 9100, [(HAT, 1)])


def test_of_several_faults_the_first_in_the_table_is_refused(alice, bob, settings):
    """Start with every fault at once, and mend them from the top."""
    hat = make.listed(ALICE, price=20_000)
    earlier = make.offer(BOB, hat)
    make.money(CAROL, 15_000)
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=15_000, quantity=1)
    settings.OFFER_MAX_ACTIVE = 1

    def create(bot=bob, **body):
        return refusal(bot.post("/offers/create", **body))

    assert create(price=-1) == create(id="x") == "Missing required parameters: id and price"
    assert create(id="x", price=-1) == "Invalid price"
    assert create(id="x", price=1) == "Too many active offers"
    settings.OFFER_MAX_ACTIVE = 2
    for unlisted in "x", 1, make.asset(ALICE).pk:
        assert create(id=unlisted, price=1) == "Item not found or not available"
    assert create(id=hat.pk, price=1) == "Offer already exists"
    bob.do("/offers/remove", id=earlier.pk)
    haggling.set_barred(itemdefid=HAT, barred=True)
    assert create(id=hat.pk, price=1) == "This item cannot be offered"
    haggling.set_barred(itemdefid=HAT, barred=False)
    outbid = "There is a buyorder for this item at a higher price"
    assert create(alice, id=hat.pk, price=14_999) == outbid
    assert create(alice, id=hat.pk, price=20_001) == "Cannot buy your own item"
    for price in 20_001, 5_000_001, 2**64 - 1, "9" * 30:
        assert (
            create(id=hat.pk, price=price) == "Price must be lower than or equal to current price"
        )
    assert create(id=hat.pk, price=15_000) == "Insufficient balance"
    assert Offer.objects.count() == 1


def test_the_eleventh_offer_is_refused(bob):
    hats = [make.listed(ALICE) for _ in range(11)]
    for hat in hats[:10]:
        bob.do("/offers/create", id=hat.pk, price=1)

    response = bob.post("/offers/create", id=hats[10].pk, price=1)

    assert refusal(response) == "Too many active offers"
    assert response["X-Error-Code"] == "too_many_offers"


@pytest.mark.parametrize("verb", ["accept", "decline", "remove"])
def test_closing_an_offer_fails_in_one_wording(alice, bob, verb):
    entitled, other = (bob, alice) if verb == "remove" else (alice, bob)
    offer = make.offer(BOB, make.listed(ALICE))
    path = f"/offers/{verb}"

    failures = [other.post(path, id=offer.pk), entitled.post(path)]
    failures += [entitled.post(path, id=each) for each in (offer.pk + 1, "x", -1, 2**64 - 1)]
    assert Offer.objects.get().status == 0
    entitled.do(path, id=str(offer.pk))
    failures.append(entitled.post(path, id=offer.pk))

    assert set(map(refusal, failures)) == {f"Failed to {verb} offer or offer not found"}


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "one"}])
def test_a_failed_accept_saves_the_status_that_it_found(alice, bob, headers):
    offer = make.offer(BOB, make.listed(ALICE))
    make.money(BOB, -10_000)

    refusal(alice.post("/offers/accept", headers, id=offer.pk))
    make.money(BOB, 10_000)

    assert statuses(bob.read("/offers/my")) == [-1]
