import pytest

from offers import listings
from offers.blocks import service
from offers.counters import service as counters
from offers.counters.errors import CounterNotOpen
from offers.models import Offer
from tests.support import make
from tests.support.bots import Bot, refusal
from tests.support.make import ALICE, BOB, CAROL


def test_a_block_stops_one_players_offers_to_one_seller_until_it_is_lifted():
    alice, bob = Bot(ALICE), Bot(BOB)
    make.money(BOB, 2000)
    first, second = make.listed(ALICE), make.listed(ALICE)
    offers = [make.offer(*each, 0) for each in ((BOB, first), (BOB, second), (CAROL, first))]
    counters.counter_offer(seller=ALICE, offer_id=offers[1].pk, price=500)
    for _ in range(2):
        alice.do("/offers/block", steamid=str(BOB))

    assert [each.status for each in Offer.objects.order_by("pk")] == [2, 2, 0]
    with pytest.raises(CounterNotOpen):
        counters.accept_counter(buyer=BOB, offer_id=offers[1].pk)
    refused = bob.post("/offers/create", id=first.pk, price=900)
    assert refusal(refused) == "This seller takes no offers from you"
    make.offer(BOB, make.listed(CAROL))
    listings.buy(buyer=BOB, asset_id=second.pk, price=1000)
    assert [each["steamid"] for each in alice.read("/offers/blocked")] == [str(BOB)]
    assert bob.read("/offers/blocked") == []

    bob.do("/offers/unblock", steamid=BOB)
    refusal(bob.post("/offers/create", id=first.pk, price=900))
    alice.do("/offers/unblock", steamid=BOB)
    make.offer(BOB, first)


def test_only_so_many_other_real_players_can_be_blocked(monkeypatch):
    monkeypatch.setattr(service, "MOST_BLOCKS", 1)
    alice, _, _ = Bot(ALICE), Bot(BOB), Bot(CAROL)
    alice.do("/offers/block", steamid=BOB)
    for steamid, code in {ALICE: "invalid_input", 5: "not_found", CAROL: "too_many_blocks"}.items():
        assert alice.post("/offers/block", steamid=steamid)["X-Error-Code"] == code
