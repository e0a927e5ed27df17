"""One rule says what the market deals in, whichever way a player comes."""

import pytest

from economy.base.errors import NotFound
from offers import (
    book,
    buy_orders,
    errors,
    haggling,
    listings,
    market_items,
    stock,
    summaries,
    sweeps,
)
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT

WITHDRAWALS = [{"tradable": False}, {"hidden": True}, {"game_only": True}]


@pytest.mark.parametrize("flaw", [*WITHDRAWALS, {"type": "bundle"}], ids=str)
def test_any_other_item_is_neither_shown_nor_bid_on(flaw):
    itemdef = make.itemdef(tags="slot:head", **flaw)
    make.money(BOB, 100)

    assert not market_items.includes(itemdef)
    assert summaries.cards(summaries.Filters()).rows == summaries.tag_facets() == []
    assert summaries.quotes([HAT]) == {}
    with pytest.raises(NotFound):
        market_items.get(HAT)
    with pytest.raises(errors.ItemNotAvailable):
        buy_orders.place(buyer=BOB, itemdefid=HAT, price=100, quantity=1)


@pytest.mark.parametrize("flaw", WITHDRAWALS, ids=str)
def test_an_item_taken_off_the_market_stops_trading_at_once(flaw):
    make.money(BOB, 5000)
    hat, spare = make.listed(ALICE), make.asset(ALICE)
    offer = make.offer(BOB, hat)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=100, quantity=1)

    make.itemdef(**flaw)

    with pytest.raises(errors.CannotList):
        listings.list_assets(seller=ALICE, asset_ids=[spare.pk], price=100)
    with pytest.raises(errors.ItemNotAvailable):
        listings.buy(buyer=BOB, asset_id=hat.pk, price=1000)
    with pytest.raises(errors.ItemNotAvailable):
        make.offer(CAROL, hat, price=100)
    with pytest.raises(errors.OfferNotOpen, match="item no longer available"):
        haggling.accept_offer(seller=ALICE, offer_id=offer.pk)
    assert stock.on_sale(ALICE) == []
    shown_units = [] if "game_only" in flaw else [2]
    assert [pile.units for pile in stock.not_on_sale(ALICE)] == shown_units

    sweeps.sweep()
    make.itemdef()
    assert not book.open_listings().exists()
