from datetime import timedelta

from django.db.models import F

from economy.base import clock
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset, Case, Kind, Posting
from economy.players.models import Player
from marketplace.demo import cast, database, duplication, game, held_theft, hijack
from offers import book
from offers.models import Offer, Sale
from offers.protection import usual_prices
from offers.statistics import spans, trading
from tests.support import make


def test_the_demo_is_a_whole_game_with_history_two_thefts_and_a_bug(monkeypatch):
    assert database.is_empty()

    # In a longer history, the loot has a usual price.
    with monkeypatch.context() as patch:
        patch.setattr(usual_prices, "FEWEST_VOTES", 1)
        database.fill(days=12)

    assert database.is_demo() and not database.is_empty()
    assert ItemDef.objects.filter(type="item").count() == len(game.ITEMS) >= 40
    assert Player.objects.count() == 16
    assert Posting.objects.filter(kind=Kind.EXCHANGE).exists()
    assert set(Sale.objects.values_list("itemdef", flat=True)) == set(game.BY_ID)
    assert Sale.objects.earliest("created_at").created_at < clock.now() - timedelta(days=11)
    assert (
        sum(day.sales for day in trading.market_by_day(spans.last_days(14))) == Sale.objects.count()
    )
    assert not Posting.objects.filter(created_at__gt=clock.now()).exists()
    assert not Sale.objects.filter(created_at__lt=F("listing__asset__acquired_at")).exists()
    assert book.open_listings().exists() and book.open_buy_orders().exists()
    assert Offer.objects.filter(status=Offer.Status.ACTIVE).exists()
    for steamid in cast.TRADERS:
        assert make.wallet(steamid) >= 10_000
        assert Asset.objects.held_by(steamid).filter(tradable_after=None).exists()
    assert Case.objects.get(topic=Case.Topic.PLAYER_REPORT).player_id == hijack.VICTIM
    assert Case.objects.get(player=held_theft.VICTIM).details["rule"] == "burst"
    assert Case.objects.get(details__itemdefid=duplication.ITEM.id).details["rule"] == "minting"
    loot = Asset.objects.held_by(held_theft.THIEF)
    assert [each.is_trade_locked for each in loot] == [True] * 3
    assert make.holdings(hijack.VICTIM) == [(hijack.COG, 1)]
