"""A Steam trade ban bars a player from the market."""

from datetime import timedelta

import pytest

from economy.base import clock
from economy.players import api_keys
from economy.players.models import Player
from offers import buy_orders, listings, tasks
from offers.errors import TradeBanned
from offers.models import Listing, Offer
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Visitor

BANS = "GetPlayerBans"


def check(steam, **span):
    """Return the ids that this sweep asked about."""
    earlier = len(steam.calls(BANS))
    with clock.at(clock.now() + timedelta(**span)):
        tasks.check_trade_bans()
    calls = steam.calls(BANS)[earlier:]
    return sorted(int(each) for call in calls for each in call["steamids"].split(","))


def is_banned():
    return Player.objects.get(pk=ALICE).trade_banned_at is not None


def test_a_ban_clears_the_player_off_the_market_until_it_is_lifted(steam):
    make.money(ALICE, 5000)
    own, bobs = make.listed(ALICE), make.listed(BOB)
    make.offer(ALICE, bobs)
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=100, quantity=2)
    steam.account(ALICE, economy_ban="banned")
    steam.account(BOB, economy_ban="probation")

    assert check(steam) == [ALICE, BOB]

    assert [each.seller_id for each in Listing.objects.filter(quantity__gt=0)] == [BOB]
    assert (Offer.objects.get().status, make.wallet(ALICE)) == (Offer.Status.REMOVED, 5000)
    page = Visitor(ALICE).open("/my/notifications/")
    assert "cannot buy or sell on this market" in page
    assert "ended, as Steam banned your account from trading" in page
    acts = (
        lambda: listings.list_assets(seller=ALICE, asset_ids=[own.pk], price=2000),
        lambda: make.offer(ALICE, bobs),
        lambda: buy_orders.place(buyer=ALICE, itemdefid=HAT, price=100, quantity=1),
        lambda: listings.buy(buyer=ALICE, asset_id=bobs.pk, price=1000),
    )
    for act in acts:
        with pytest.raises(TradeBanned):
            act()

    steam.account(ALICE, economy_ban="none")
    check(steam, hours=1)
    for act in acts:
        act()
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]


def test_only_traders_are_asked_about_and_hourly(steam):
    make.asset(BOB)
    api_keys.issue_key(steamid=ALICE)
    assert [check(steam, minutes=each) for each in (0, 59, 61)] == [[ALICE], [], [ALICE]]


def test_no_answer_changes_nothing(steam):
    make.listed(ALICE)
    steam.account(ALICE, economy_ban="banned")
    steam.fail(BANS, status=429)
    assert (check(steam), is_banned()) == ([ALICE], False)
    assert (check(steam, minutes=5), is_banned()) == ([ALICE], True)

    steam.answer(BANS, {"players": [{"SteamId": str(ALICE)}]})
    assert (check(steam, hours=2), is_banned()) == ([ALICE], True)
