"""Keeping a watchlist, and reading how each of its items stands."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce

from economy.base.errors import Refusal
from economy.ledger import locks
from economy.players.models import Notification
from offers import book, market_items, pricing
from offers.models import BuyOrder
from offers.watchlist.models import Alert, Watch

MOST_WATCHES = 100


class WatchlistFull(Refusal):
    code = "watchlist_full"
    message = f"A watchlist holds at most {MOST_WATCHES} items"


@locks.transaction()
def watch(
    *,
    player: int,
    itemdefid: int,
    price: int | None = None,
    when_outbid: bool = True,
    when_undercut: bool = True,
) -> None:
    """Add the item, or change its alerts."""
    alerts = {
        "price": None if price is None else pricing.parse_price(price),
        "when_outbid": when_outbid,
        "when_undercut": when_undercut,
    }
    itemdef = market_items.get(itemdefid)
    locks.lock_player(player)
    if Watch.objects.filter(player=player).exclude(itemdef=itemdef).count() >= MOST_WATCHES:
        raise WatchlistFull
    Watch.objects.update_or_create(player_id=player, itemdef=itemdef, defaults=alerts)


@locks.transaction()
def unwatch(*, player: int, itemdefid: int) -> None:
    """Its alerts go with it."""
    locks.lock_player(player)
    for found in Watch.objects.filter(player=player, itemdef=itemdefid).select_for_update():
        subjects = [alert.subject for alert in Alert.objects.filter(watch=found)]
        Notification.objects.filter(subject__in=subjects).delete()
        found.delete()


def find(player: int, itemdefid: int) -> Watch | None:
    return Watch.objects.filter(player=player, itemdef=itemdefid).first()


def kept_by(player: int) -> QuerySet[Any]:
    """Newest first, each with its item and its `with_prices`."""
    return with_prices(Watch.objects.filter(player=player).select_related("itemdef")).order_by(
        "-pk"
    )


def with_prices(watches: QuerySet[Watch]) -> QuerySet[Any]:
    """The best that the player asks and bids, and the best of all other players. None if none.

    A rival's bid counts if it fits every copy that the player's own does.
    """
    item, player = OuterRef("itemdef"), OuterRef("player")
    asks = book.open_listings().filter(itemdef=item).order_by("price").values("price")
    bids = book.open_buy_orders().filter(itemdef=item).order_by("-price").values("price")
    no_tags = Value([], BuyOrder._meta.get_field("tags"))
    own_bid = bids.filter(buyer=player)
    return watches.alias(wanted=Coalesce(Subquery(own_bid.values("tags")), no_tags)).annotate(
        own_ask=Subquery(asks.filter(seller=player)[:1]),
        rival_ask=Subquery(asks.exclude(seller=player)[:1]),
        own_bid=Subquery(own_bid),
        rival_bid=Subquery(
            bids.exclude(buyer=player).filter(tags__contained_by=OuterRef("wanted"))[:1]
        ),
    )
