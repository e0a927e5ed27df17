import pytest

from economy.players import api_keys, profiles
from marketplace.reports import opening
from marketplace.reports.messages import Author
from offers import buy_orders, haggling
from offers.cart import filling
from offers.counters import service as counters
from offers.watchlist import service as watchlist
from tests.support import make, reports, store
from tests.support.make import ALICE, BOB, HAT

# Nothing else in the database holds any of these.
TRACES = {
    ALICE: {"name": "Zephyrine", "address": "203.0.113.71", "key": "zlabel", "words": "Elm Street"},
    BOB: {"name": "Quillfeather", "address": "203.0.113.72", "key": "qlabel", "words": "Oak Lane"},
}


@pytest.fixture
def traces():
    return TRACES


@pytest.fixture
def visitors(steam):
    """Alice and Bob have each used most of the site, and have traded with each other."""
    store.stock_shelves()
    signed_in = {}
    for steamid, own in TRACES.items():
        avatar = f"https://avatars.steamstatic.com/{own['name']}_full.jpg"
        steam.account(steamid, name=own["name"], avatar_url=avatar)
        signed_in[steamid] = reports.browser(steam, steamid, own["address"])
        profiles.refresh_due()
        make.money(steamid, 10_000)
        api_keys.issue_key(steamid=steamid, label=own["key"])
        reports.report(signed_in[steamid], f"I live at {own['words']}")
        watchlist.watch(player=steamid, itemdefid=HAT)
        buy_orders.place(buyer=steamid, itemdefid=HAT, price=5, quantity=1)
        store.bought(steam, steamid, HAT)
    for seller, buyer in (ALICE, BOB), (BOB, ALICE):
        sold = make.offer(buyer, make.listed(seller, properties={"_secret": "hidden roll"}))
        receipt = haggling.accept_offer(seller=seller, offer_id=sold.pk)
        opening.report_problem(
            Author(seller), text=TRACES[seller]["words"], posting_id=receipt.sale_id
        )
        hat = make.listed(seller)
        counters.counter_offer(seller=seller, offer_id=make.offer(buyer, hat).pk, price=950)
        filling.add(buyer=buyer, asset_id=hat.pk, price=1000)
    return signed_in
