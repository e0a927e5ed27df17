import pytest

from economy.base.errors import InvalidInput
from economy.ledger.models import Asset
from offers import buy_orders, errors, listings, summaries
from tests.support import make
from tests.support.bots import Bot, refusal
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT

RED, BLUE, SHINY = "paint:red", "paint:blue", "finish:shiny"


def bid(buyer, price, *tags, quantity=1):
    make.money(buyer, price * quantity)
    return buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=quantity, tags=tags)


def tags_held(steamid):
    return sorted(Asset.objects.held_by(steamid).values_list("tags", flat=True))


def test_a_new_order_passes_over_cheaper_copies_that_lack_a_tag():
    make.listed(ALICE, 100)
    make.listed(ALICE, 200, tags=[RED])
    make.listed(CAROL, 300, tags=[SHINY, RED, "size:big"])

    order, receipts = bid(BOB, 500, RED, SHINY, quantity=2)

    assert ([each.price for each in receipts], order.quantity) == ([300], 1)


def test_copies_listed_together_each_go_to_the_best_bid_that_fits():
    make.itemdef()
    bid(BOB, 900, RED), bid(CAROL, 800), bid(DAVE, 700)
    copies = [make.asset(ALICE, tags=tags) for tags in ([BLUE], [], [SHINY], [RED])]

    receipts = listings.list_assets(seller=ALICE, asset_ids=[a.pk for a in copies], price=100)

    assert [each.price for each in receipts] == [800, 700, 900]
    assert [tags_held(each) for each in (ALICE, BOB)] == [[[SHINY]], [[RED]]]


def test_an_order_bars_offers_only_on_copies_that_it_fits():
    plain, red = make.listed(ALICE, 1000), make.listed(ALICE, 1000, tags=[RED])
    bid(BOB, 900, RED)
    make.money(CAROL, 500)

    assert make.offer(CAROL, plain, 500).price == 500
    with pytest.raises(errors.HigherBuyOrder):
        make.offer(CAROL, red, 500)


def test_an_update_keeps_the_tags_unless_it_names_others():
    make.listed(ALICE, 300)
    placed = bid(BOB, 200, RED).order
    make.money(BOB, 200)
    terms = {"buyer": BOB, "itemdefid": HAT, "quantity": 1}

    moved = buy_orders.update(**terms, price=200, tags=[BLUE]).order
    raised = buy_orders.update(**terms, price=400)
    widened = buy_orders.update(**terms, price=400, tags=[])

    assert moved.placed_at > placed.placed_at
    assert (raised.order.tags, raised.receipts) == ([BLUE], [])
    assert [each.price for each in widened.receipts] == [300]


def test_a_tag_of_the_item_itself_fits_every_copy():
    make.itemdef(tags="rarity:rare")
    make.listed(ALICE, 100)

    assert len(bid(BOB, 100, "rarity:rare").receipts) == 1


def test_a_bid_for_a_rare_copy_is_not_the_items_highest_bid():
    make.itemdef()
    bid(BOB, 900, RED), bid(CAROL, 300), bid(DAVE, 200, BLUE)

    assert summaries.quotes([HAT])[HAT].highest_bid == 300
    assert [tier.price for tier in summaries.bid_tiers(HAT)] == [300]
    assert [tier.price for tier in summaries.bid_tiers(HAT, tags=[RED])] == [900, 300]
    outbid = [p for p in (BOB, CAROL, DAVE) if buy_orders.placed_by(p, only_outbid=True)]
    assert outbid == [DAVE]


@pytest.mark.parametrize(
    "tags", [["red"], [":red"], ["a:b;c:d"], ["a:\0"], [7], [f"n:{n}" for n in range(11)]]
)
def test_what_is_not_a_tag_is_refused(tags):
    make.itemdef()

    with pytest.raises(InvalidInput):
        bid(BOB, 100, *tags)


def test_a_bot_sets_and_reads_an_orders_tags():
    make.listed(ALICE, 100)
    make.money(BOB, 1000)
    bot, terms = Bot(BOB), {"itemid": HAT, "value": 500, "amount": 1}

    def required():
        return bot.read(f"/user/buyorder/{HAT}")["informations"]["requiredTags"]

    assert bot.do("/item/buyorder", **terms, tags=f"{RED};{SHINY}")["bought"] == 0
    bot.do("/item/buyorder/update", **terms)
    bot.do("/item/buyorder/bulk", orders=[terms])
    assert required() == [SHINY, RED]
    bot.do("/item/buyorder/bulk", orders=[terms | {"tags": [BLUE]}])
    assert required() == [BLUE]
    assert bot.read(f"/item/pricing/{HAT}")["pricing"]["lowest_buy_order"] is None
    assert "category:value" in refusal(bot.post("/item/buyorder/update", **terms, tags="red"))
