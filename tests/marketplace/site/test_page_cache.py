"""A cached page says what a fresh one would, and nothing of anyone else."""

import gzip
import re
import time
from functools import partial
from itertools import count
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test import Client, override_settings
from django.test.utils import CaptureQueriesContext

from economy.ledger.models import Posting
from economy.pauses import service as pauses
from marketplace.site.live import changes
from marketplace.site.market import item
from marketplace.site.page_cache import parts, store
from offers import buy_orders, haggling, listings
from offers.counters import service as counters
from offers.least_prices import service as least_prices
from offers.watchlist import service as watchlist
from tests.support import catalogs, make, marks, races
from tests.support.environment import UNREACHABLE_URL
from tests.support.make import AGENT, ALICE, BOB, CAROL, HAT
from tests.support.visitors import Visitor

ITEM = f"/market/{HAT}"
_DIFFERS_EACH_TIME = re.compile(r'(name="(?:csrfmiddlewaretoken|once)" value|data-cursor)="[^"]+"')


@pytest.fixture(autouse=True)
def wait(settings, monkeypatch):
    """A new process with the cache on. `wait(seconds)` moves the cache's clock on."""
    settings.PAGE_CACHE = True
    monkeypatch.setattr(changes, "of_process", changes.Changes())
    monkeypatch.setattr(parts, "store", store.Store(changes.of_process))
    waits, ticks = [], count(step=1e-6)
    frozen = SimpleNamespace(monotonic=lambda: sum(waits) + next(ticks))
    for module in changes, store:
        monkeypatch.setattr(module, "time", frozen)
    return waits.append


def shown(visitor, path):
    return _DIFFERS_EACH_TIME.sub(r"\1", visitor.open(path).html)


def count_queries(visitor, path):
    with CaptureQueriesContext(connection) as queries:
        visitor.open(path)
    return sum(not each["sql"].startswith("PREPARE") for each in queries)


def test_two_seconds_after_any_change_every_page_is_as_if_drawn_afresh(wait, stranger, bob):
    make.money(CAROL, 10_000)
    first, second = make.listed(ALICE, 500, quantity=5), make.listed(ALICE, 600)
    readers = [(bob, ITEM), (stranger, ITEM), (stranger, "/"), (stranger, "/?q=hat")]
    steps = [
        lambda: make.listed(CAROL, 400, tags=["paint:red"], properties={"kills": 3}),
        lambda: listings.buy(buyer=CAROL, asset_id=first.pk, price=500),
        lambda: make.rolled_back(Posting.objects.filter(kind="sale").get().pk),
        lambda: listings.list_assets(seller=ALICE, asset_ids=[second.pk], price=300),
        lambda: least_prices.set_least_price(seller=ALICE, asset_id=second.pk, price=200),
        lambda: buy_orders.place(buyer=CAROL, itemdefid=HAT, price=210, quantity=1),
        lambda: buy_orders.cancel(buyer=CAROL, itemdefid=HAT),
        lambda: make.consumed(first.pk),
        lambda: make.asset(BOB),
        lambda: haggling.set_barred(itemdefid=HAT, barred=True),
        lambda: pauses.pause(what="market", actor=AGENT, reason="A duplication bug"),
        lambda: catalogs.load(
            {
                "itemdefid": HAT,
                "type": "item",
                "name": "Hat of a new name",
                "tradable": True,
                "marketable": True,
            }
        ),
        lambda: listings.unlist_assets(seller=ALICE, asset_ids=[second.pk]),
    ]
    before = [shown(*each) for each in readers]
    for number, step in enumerate(steps):
        step()
        wait(2)
        cached = [shown(*each) for each in readers]
        with override_settings(PAGE_CACHE=False):
            assert cached == [shown(*each) for each in readers], f"step {number}"
        assert cached != before, f"step {number} changed nothing"
        before = cached


def countered(listed):
    counters.counter_offer(seller=ALICE, offer_id=make.offer(BOB, listed, 123).pk, price=456)


STAKES = {
    "You offered $1.23": lambda listed: make.offer(BOB, listed, 123),
    "Countered at $4.56": countered,
    "Your bid": lambda _: buy_orders.place(buyer=BOB, itemdefid=HAT, price=5, quantity=1),
    "Stop watching": lambda _: watchlist.watch(player=BOB, itemdefid=HAT, price=5),
    "Unlist": lambda _: make.listed(BOB),
    "Sell yours (7)": lambda _: make.asset(BOB, quantity=7),
    "marked credit": lambda _: marks.give(BOB, 50_000, marks.in_hours(1)),
}


@pytest.mark.parametrize("words", STAKES)
def test_a_player_sees_their_own_stake_at_once_and_nobody_else_ever_does(words, wait, bob):
    listed = make.listed(ALICE, 20_000)
    others = [Visitor(CAROL), Visitor()]
    assert not any(words in each.open(ITEM) for each in (bob, *others))

    STAKES[words](listed)

    assert words in bob.open(ITEM)
    wait(2)
    assert words in bob.open(ITEM)
    assert not any(words in each.open(ITEM) for each in others)


def test_a_sellers_lock_is_shown_though_the_item_has_not_changed(bob):
    make.listed(ALICE)
    assert "not sold or traded until" not in bob.open(ITEM)
    marks.charge(ALICE, 100)
    assert "not sold or traded until" in bob.open(ITEM)


def test_a_shared_page_has_each_players_own_frame_and_forms(bob):
    listed = make.listed(ALICE, 500, quantity=2)
    make.money(CAROL, 777)
    carol = Visitor(CAROL, "Carol")
    his, hers = bob.open(ITEM), carol.open(ITEM)

    assert all(each not in hers.html for each in ("Bob", str(BOB), "$100.00"))
    once = [each.fields["once"] for each in his.forms + hers.forms if "once" in each.fields]
    assert len(set(once)) == len(once) > 8
    assert carol.post(his.form(f"/{listed.pk}/buy")).status_code == 403
    assert "$2.77" in carol.send(hers.form(f"/{listed.pk}/buy"))


def test_a_buyer_sees_their_purchase_by_any_door_at_once(bob):
    listed = make.listed(ALICE)
    assert "1 for sale" in bob.open("/") and "1 for sale" in bob.open(ITEM)
    listings.buy(buyer=BOB, asset_id=listed.pk, price=1000)
    assert "None for sale" in bob.open("/") and "None for sale" in bob.open(ITEM)


def test_an_outdated_price_costs_nothing(bob):
    listed = make.listed(ALICE, 500)
    make.listed(ALICE, 900)
    with override_settings(PAGE_CACHE=False):
        form = bob.open(ITEM).form(f"/{listed.pk}/buy")
    listings.list_assets(seller=ALICE, asset_ids=[listed.pk], price=800)
    bob.send(form)
    assert make.wallet(BOB) == 10_000


def test_an_open_page_that_heard_of_a_change_is_not_given_the_old_copy(stranger):
    make.listed(ALICE, 900)
    stranger.open(ITEM)
    make.listed(ALICE, 333)
    assert "$3.33" not in stranger.open(ITEM)
    assert "$3.33" in stranger.client.get(ITEM, headers={"X-Live": "1"}).text


def test_a_kept_page_costs_a_visitor_no_query_and_needs_no_redis(settings, stranger, bob):
    settings.REDIS_URL = UNREACHABLE_URL.replace("http", "redis")
    make.listed(ALICE)
    for path in "/", ITEM:
        stranger.open(path), bob.open(path)
    assert [count_queries(stranger, each) for each in ("/", ITEM)] == [0, 0]


def test_a_cdn_may_hold_a_visitors_page_and_never_a_players(stranger, bob):
    make.listed(ALICE)
    for path in "/", ITEM:
        shared = stranger.client.get(path, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(shared.content) == stranger.client.get(path).content
        assert shared["Cache-Control"] == "public, max-age=0, s-maxage=2"
        assert {"Accept-Encoding", "Accept-Language", "Cookie"} <= set(shared["Vary"].split(", "))
        assert "Content-Security-Policy" in shared and not shared.cookies
        assert "private" in bob.client.get(path)["Cache-Control"]


def test_each_language_zone_and_theme_has_its_own_page():
    make.listed(ALICE)

    def page(language="en", cookie=""):
        return Client().get(ITEM, headers={"Accept-Language": language, "Cookie": cookie}).text

    page()
    assert 'lang="de" data-theme' in page("de")
    assert 'data-theme="dark"' in page(cookie="theme=dark")
    assert " JST" in page(cookie="zone=Asia/Tokyo")


def test_an_entry_that_expires_under_load_is_rebuilt_once(monkeypatch, wait):
    make.listed(ALICE, 900)
    Client().get(ITEM)
    make.listed(ALICE, 333)
    wait(2)
    draw, drawings = item._draw, []

    def draw_slowly(*arguments, **named):
        drawings.append(time.sleep(0.3))
        return draw(*arguments, **named)

    monkeypatch.setattr(item, "_draw", draw_slowly)
    pages = races.race(*[partial(Client().get, ITEM) for _ in range(8)])

    assert len(drawings) == 1
    assert all("$3.33" in each.text for each in pages)


def test_made_up_addresses_cannot_fill_the_memory(monkeypatch, stranger):
    monkeypatch.setattr(store, "MOST_BYTES", 30_000)
    for number in range(20):
        stranger.open("/", q=number)
    assert count_queries(stranger, "/?q=19") == 0 < count_queries(stranger, "/?q=0")


@pytest.mark.parametrize("steamid", [None, BOB])
def test_a_reader_who_names_another_charset_spoils_nobodys_page(steamid):
    make.itemdef(name="Épée")
    make.listed(ALICE)
    latin = {"CONTENT_TYPE": "text/plain; charset=latin-1"}

    odd = Visitor(steamid).client.get("/", {"q": "épée"}, **latin)

    assert "1 for sale" in Visitor().open("/", q="épée")
    assert "public" not in odd["Cache-Control"]


def test_a_padded_address_does_not_become_everyones_canonical_link(stranger):
    make.listed(ALICE)
    stranger.open(f"/market/000{HAT}")
    assert f'rel="canonical" href="{ITEM}"' in stranger.open(ITEM).html


def test_a_player_sees_their_repricing_unlisting_and_cancelling_at_once(bob):
    own = make.listed(BOB, 777)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=333, quantity=1)
    assert "$7.77" in bob.open("/") and "$3.33" in bob.open(ITEM)

    listings.list_assets(seller=BOB, asset_ids=[own.pk], price=888)
    assert "$8.88" in bob.open("/")
    listings.unlist_assets(seller=BOB, asset_ids=[own.pk])
    assert "$8.88" not in bob.open("/") and "$8.88" not in bob.open(ITEM)
    buy_orders.cancel(buyer=BOB, itemdefid=HAT)
    assert "$3.33" not in bob.open(ITEM)
