from datetime import timedelta

from economy.base import clock
from economy.players.models import Notification
from offers import buy_orders, listings
from offers.watchlist import alerts, service
from tests.support import make
from tests.support.bots import Bot
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.races import race


def told():
    alerts.sweep()
    own = Notification.objects.filter(player=BOB).order_by("pk")
    return [(each.kind, each.facts["price"]) for each in own]


def reprice(asset, price):
    listings.list_assets(seller=asset.owner_id, asset_ids=[asset.pk], price=price)


def test_another_players_listing_reaches_the_price():
    bob = Bot(BOB)
    hat = make.listed(ALICE, 501)
    make.listed(BOB, 400)
    bob.do("/user/watch", itemid=HAT, price=500)
    assert told() == []
    reprice(hat, 500)
    assert told() == [("price_reached", 500)]
    assert bob.read("/user/watchlist") == [
        {"itemid": HAT, "price": 500, "outbid": True, "undercut": True}
        | {"alerts": {"price_reached": 500}}
    ]
    bob.do("/user/unwatch", itemid=HAT)
    assert told() == bob.read("/user/watchlist") == []


def test_outbid_only_by_a_higher_bid_for_the_same_copies():
    make.asset(ALICE, tags=["paint:red"])
    for steamid, price, tags in (BOB, 100, []), (ALICE, 100, []), (CAROL, 500, ["paint:red"]):
        make.money(steamid, 1000)
        buy_orders.place(buyer=steamid, itemdefid=HAT, price=price, quantity=1, tags=tags)
    service.watch(player=BOB, itemdefid=HAT)
    assert told() == []
    buy_orders.update(buyer=ALICE, itemdefid=HAT, price=101, quantity=1)
    assert told() == [("outbid", 101)]
    buy_orders.update(buyer=BOB, itemdefid=HAT, price=102, quantity=1, tags=["paint:red"])
    assert told() == [("outbid", 500)]


def test_undercut_only_by_another_player_and_only_if_asked_for():
    make.listed(BOB, 900)
    make.listed(BOB, 800)
    rival = make.listed(ALICE, 800)
    service.watch(player=BOB, itemdefid=HAT)
    assert told() == []
    service.watch(player=BOB, itemdefid=HAT, when_undercut=False)
    reprice(rival, 799)
    assert told() == []
    service.watch(player=BOB, itemdefid=HAT)
    assert told() == [("undercut", 799)]


def test_a_rival_who_keeps_repricing_rings_once_in_the_quiet_time():
    hat = make.listed(ALICE)
    service.watch(player=BOB, itemdefid=HAT, price=500)
    given = 0
    for price in 500, 499, 1000, 498, 1000, 497:
        reprice(hat, price)
        given += alerts.sweep()
    assert (given, told()) == (1, [("price_reached", 500)])
    with clock.at(clock.now() + timedelta(hours=6)):
        assert told() == [("price_reached", 497)]
    with clock.at(clock.now() + timedelta(days=6)):
        assert alerts.sweep() == 0


def test_sweeps_at_once_give_one_alert():
    make.listed(ALICE)
    service.watch(player=BOB, itemdefid=HAT, price=1000)
    assert sum(race(*[alerts.sweep] * 3)) == 1


def test_only_so_many_market_items_are_watched(monkeypatch):
    monkeypatch.setattr(service, "MOST_WATCHES", 1)
    bob = Bot(BOB)
    make.itemdef(1), make.itemdef(2), make.itemdef(3, hidden=True)
    for price in 5, 6:
        bob.do("/user/watch", itemid=1, price=price)
    for itemid, code in {2: "watchlist_full", 3: "not_found"}.items():
        assert bob.post("/user/watch", itemid=itemid)["X-Error-Code"] == code
