from offers import listings
from offers.models import Offer
from tests.support import make
from tests.support.bots import Bot, refusal
from tests.support.make import ALICE, BOB, CAROL


def test_no_offer_below_the_least_price_is_heard():
    alice, bob = Bot(ALICE), Bot(BOB)
    make.money(BOB, 900)
    make.money(CAROL, 900)
    hat = make.listed(ALICE)
    make.offer(BOB, hat, 799)
    make.offer(CAROL, hat, 800)
    refusal(bob.post("/offers/leastPrice", id=hat.pk, price=800))
    refusal(alice.post("/offers/leastPrice", id=hat.pk, price=1001))
    alice.do("/offers/leastPrice", id=hat.pk, price=800)

    assert [each.status for each in Offer.objects.order_by("pk")] == [2, 0]
    refused = bob.post("/offers/create", id=hat.pk, price=799)
    assert refusal(refused) == "The seller takes no offer below $8.00"
    make.offer(BOB, hat, 800)


def test_it_yields_to_a_lower_asking_price_and_ends_with_its_listing():
    alice, bob = Bot(ALICE), Bot(BOB)
    make.money(BOB, 900)
    hat = make.listed(ALICE)
    alice.do("/offers/leastPrice", id=hat.pk, price=800)
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=500)
    assert "$5.00" in refusal(bob.post("/offers/create", id=hat.pk, price=499))
    make.offer(BOB, hat, 500)

    listings.unlist_assets(seller=ALICE, asset_ids=[hat.pk])
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=500)
    make.offer(BOB, hat, 0)
