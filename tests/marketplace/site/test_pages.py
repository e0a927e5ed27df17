"""What holds for every page."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from economy.players import api_keys
from economy.players.models import Player
from economy.players.security import history
from marketplace.reports import opening
from marketplace.reports.messages import Author
from offers import buy_orders
from offers.blocks import service as blocks
from offers.counters import service as counters
from offers.search import upkeep
from offers.watchlist import service as watchlist
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Visitor

# Five of each are the frame's: the session, the player, the wallet and two badges.
QUERIES = {
    "/": 13,
    f"/market/{HAT}": 29,  # with no cache, drawn as anyone sees it and again as Bob does
    "/my/inventory/": 15,
    "/my/offers/": 9,
    "/my/offers/sent/": 8,
    "/my/buy-orders/": 7,
    "/my/wallet/": 10,
    "/my/notifications/": 9,
    "/my/watchlist/": 6,
    "/my/offers/blocked/": 6,
    "/my/api-keys/": 6,
    "/my/security/": 7,
    "/my/cases/": 6,
}
OWN_PAGES = [path for path in QUERIES if path.startswith("/my/")]
MARKUP = "\"'><script>x</script><marquee>"


def trade(itemdefid, other, *, label="", **asset):
    """Give Bob a row of every kind."""
    make.money(other, 5000)
    make.sale(other, BOB, make.asset(other, itemdefid, **asset).pk, price=100)
    make.offer(other, make.listed(BOB, 300, itemdefid, **asset), 200)
    make.offer(BOB, make.listed(other, 300, HAT, **asset), 200)
    buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=50, quantity=2)
    for seller, buyer in (BOB, other), (other, BOB):
        offer = make.offer(buyer, make.listed(seller, 300, itemdefid, **asset), 200)
        counters.counter_offer(seller=seller, offer_id=offer.pk, price=250)
    watchlist.watch(player=BOB, itemdefid=itemdefid, price=300)
    make.money(other + 100, 1)
    blocks.block(player=BOB, other=other + 100)
    api_keys.issue_key(steamid=BOB, label=label)
    history.record(Player.objects.get(pk=BOB), address="203.0.113.7", user_agent=label)
    with clock.at(clock.now() + timedelta(days=itemdefid - HAT)):  # a day each, for the limit
        opening.report_problem(Author(BOB), text=label or "Help")


def count_queries(visitor):
    upkeep.catch_up()
    counts = {}
    for path in QUERIES:
        with CaptureQueriesContext(connection) as queries:
            visitor.open(path)
        counts[path] = sum(not each["sql"].startswith("PREPARE") for each in queries)
    return counts


def test_query_counts_do_not_grow_with_rows(bob):
    trade(HAT, ALICE, tags=["paint:red"])
    assert count_queries(bob) == QUERIES
    for number in range(1, 6):
        trade(HAT + number, ALICE + 10 + number, tags=["paint:red"])
    assert count_queries(bob) == QUERIES


def test_what_people_wrote_stays_text(bob):
    Visitor(ALICE, MARKUP)
    bob = Visitor(BOB, MARKUP)
    fields = ("name", "display_type", "name_color", "icon_url")
    make.itemdef(
        **dict.fromkeys(fields, MARKUP),
        tags=f"{MARKUP}:{MARKUP}",
        description=f"[b]{MARKUP}[/b] [url=javascript:x]Named[/url] %nickname%",
    )
    trade(HAT, ALICE, label=MARKUP, tags=[f"a:{MARKUP}"], properties={"nickname": f"nick{MARKUP}"})
    query = dict.fromkeys(("q", "tag", "min", "from", "show", "sort", "range"), MARKUP)
    pages = [bob.open(path, **each) for path in QUERIES for each in ({}, query)]
    pages.append(bob.send(pages[2].form("/buy")))
    for page in pages:
        assert MARKUP in page
        assert "<marquee" not in page.html
        assert "<script>" not in page.html
        assert not any("javascript:" in link for link in page.values("a", "href"))
    assert f"Named nick{MARKUP}" in pages[2]
    assert f"You bought {MARKUP}" in pages[-1]


def test_a_copy_shows_its_tags_and_properties_but_not_the_games_own(bob, stranger):
    properties = {"kill_count": 12, "signed": True, "_drop_seed": "s3cret"}
    trade(HAT, ALICE, tags=["paint:dark_red"], properties=properties)
    own = map(bob.open, (f"/market/{HAT}", "/my/inventory/", "/my/offers/", "/my/offers/sent/"))
    for page in (stranger.open(f"/market/{HAT}"), *own):
        assert "Paint: Dark red Kill count: 12 Signed: true" in page
        assert "s3cret" not in page.html


def test_pages_need_nothing_that_the_policy_forbids(bob):
    trade(HAT, ALICE)
    for path in QUERIES:
        page = bob.open(path)
        policy = page.response["Content-Security-Policy"]
        assert "default-src 'self'" in policy
        assert "unsafe" not in policy
        names = {name for _, attributes in page.elements for name in attributes}
        assert not any(name == "style" or name.startswith(("on", "hx-on")) for name in names)
        loaded = page.values("script", "src") + page.values("link", "href")
        assert all(each.startswith("/static/") for each in loaded if each != path)  # or canonical


def test_nonsense_in_an_address_still_gives_the_page(bob):
    trade(HAT, ALICE)
    names = ("q", "tag", "min", "max", "sort", "page", "range", "show", "from", "to")
    for path in QUERIES:
        for nonsense in ("\x00", "-1", "9" * 5000, "1000"):
            bob.open(path, **dict.fromkeys(names, nonsense))


def test_own_pages_ask_for_sign_in_and_are_never_cached(stranger, alice):
    for path in [*OWN_PAGES, "/my/wallet/statement.csv"]:
        assert stranger.client.get(path).url == f"/sign-in/?next={path.replace('/', '%2F')}"
        assert "no-store" in alice.client.get(path)["Cache-Control"]


def test_every_list_has_an_empty_state(alice):
    for path in ["/", *OWN_PAGES]:
        assert "empty" in alice.open(path).values("div", "class"), path


@pytest.mark.parametrize("is_demo", [True, False])
def test_only_the_demo_is_marked_as_sample_data(bob, settings, is_demo):
    bob.open("/")
    make.itemdef()
    settings.DEMO = is_demo
    pages = [*map(bob.open, QUERIES), bob.open("/nowhere", 404)]
    assert {"Sample data." in page for page in pages} == {is_demo}


def test_errors_have_pages_of_their_own(stranger):
    assert "This road leads nowhere" in stranger.open("/nowhere", 404)
    assert "made no sense to us" in stranger.open("/?" + "a=1&" * 2000, 400)


def test_signing_in_after_a_failed_attempt_leads_to_the_market(stranger):
    assert "/sign-in/?next=%2F" in stranger.open("/sign-in/return/", 400).values("a", "href")


def test_the_chosen_theme_is_kept(stranger):
    page = stranger.open("/", q="hat")
    assert page.values("html", "data-theme") == ["auto"]
    form = page.form("/theme/")
    assert stranger.post(form, theme="dark").url == "/?q=hat"
    assert stranger.open("/").values("html", "data-theme") == ["dark"]
    assert stranger.send(form, theme=MARKUP).values("html", "data-theme") == ["auto"]
