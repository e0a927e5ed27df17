"""A list that does not reach the page asked for shows its last."""

import pytest

from economy.players import api_keys
from economy.players.models import Notification
from offers import buy_orders
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

SIZES = (
    "marketplace.site.account.api_keys.KEYS_PER_PAGE",
    "marketplace.site.account.buy_orders.ORDERS_PER_PAGE",
    "marketplace.site.account.inventory.STACKS_PER_PAGE",
    "marketplace.site.account.notifications.PER_PAGE",
    "marketplace.site.account.offers.OFFERS_PER_PAGE",
    "marketplace.site.store.shelves.PAGE_SIZE",
    "offers.statements.LINES_PER_PAGE",
    "offers.summaries.CARDS_PER_PAGE",
)


def test_buying_the_only_listing_on_the_last_page_shows_those_that_remain(bob):
    for _ in range(10):
        make.listed(ALICE, 100)
    dearest = make.listed(ALICE, 200)
    page = bob.send(bob.open(f"/market/{HAT}", page=2).form(f"/{dearest.pk}/buy"))
    assert "You bought" in page and "A buy order buys for you" not in page
    assert len(page.response.context["rows"]) == 10
    assert page.values("a", "rel") == []


@pytest.fixture
def three_of_everything(alice, bob, monkeypatch):
    for name in SIZES:
        monkeypatch.setattr(name, 2)
    for itemdefid in 1, 2, 3:
        make.itemdef(itemdefid, price="1;USD100")
        make.offer(BOB, make.listed(ALICE, itemdefid=itemdefid))
        buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=1, quantity=1)
        api_keys.issue_key(steamid=BOB)
        Notification.objects.create(
            player_id=ALICE, kind="case_closed", facts={"case_id": itemdefid}
        )


def test_every_list_shows_its_last_page(alice, bob, three_of_everything):
    lists = {
        alice: ("/", "/store/", "/my/inventory/", "/my/offers/", "/my/notifications/"),
        bob: ("/my/offers/sent/", "/my/buy-orders/", "/my/api-keys/", "/my/wallet/"),
    }
    for visitor, paths in lists.items():
        for path in paths:
            visitor.open(path, page=2)  # from here on, nothing on it is new
            last, beyond = visitor.open(path, page=2), visitor.open(path, page=9)
            assert "Previous Page 2" in beyond and beyond.text == last.text, path
            assert "?page=1" in beyond.values("a", "href"), path
