"""Asks Steam about trade bans in the background, so that no trade waits for Steam."""

import logging
from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet

from economy.base import clock, sweeping
from economy.ledger import actors, locks
from economy.players.identity import unlocked_players
from economy.players.models import ApiKey, Player, SignIn
from economy.steam import users, web_api
from offers.endings import causes
from offers.endings.causes import Cause
from offers.models import BuyOrder, Listing, Offer, Sale

INTERVAL = timedelta(hours=1)
RETRY_AFTER = timedelta(minutes=5)
ACTIVE_FOR = timedelta(days=14)  # after a sign-in, which is as long as its session lasts
LATEST_SALES = 1000
CALLS_PER_SWEEP = 2  # each spends from Steam's daily quota

logger = logging.getLogger(__name__)


def check_due() -> None:
    """Any number of these may run at once."""
    if not web_api.is_configured():
        return
    for _ in range(CALLS_PER_SWEEP):
        if not (steamids := _claim_due()):
            return
        try:
            bans = users.trade_bans(steamids=steamids)
        except web_api.SteamError as error:
            logger.warning("%s players were not checked for bans: %s", len(steamids), error)
            return
        _save(steamids, bans)


@locks.transaction()
def set_banned(*, steamid: int, is_banned: bool) -> None:
    """A ban ends the player's listings, offers and buy orders, and lifting it revives none."""
    if locks.lock_player(steamid).is_trade_banned == is_banned:
        return
    Player.objects.filter(pk=steamid).update(trade_banned_at=clock.now() if is_banned else None)
    if is_banned:
        causes.withdraw_player(steamid, actors.BEAT, Cause.TRADE_BAN)


@transaction.atomic
def _claim_due() -> list[int]:
    """Longest due first. They come due again soon unless `_save` follows."""
    now = clock.now()
    is_due = Q(ban_check_due_at=None) | Q(ban_check_due_at__lte=now)
    due = unlocked_players().filter(is_due, pk__in=_traders())
    in_turn = due.order_by(F("ban_check_due_at").asc(nulls_first=True))
    steamids = list(in_turn.values_list("pk", flat=True)[: users.MAX_SUMMARIES])
    Player.objects.filter(pk__in=steamids).update(ban_check_due_at=now + RETRY_AFTER)
    return steamids


def _traders() -> QuerySet[Player, tuple[int]]:
    """Those who use the market or are ready to. Most of a game's players never cost a call."""
    latest_sales = Sale.objects.order_by("-pk")
    return (
        Player.objects.filter(trade_banned_at__isnull=False)
        .values_list("pk")
        .union(
            SignIn.objects.filter(created_at__gt=clock.now() - ACTIVE_FOR).values_list("player"),
            ApiKey.objects.filter(revoked_at=None).values_list("player"),
            Listing.objects.filter(quantity__gt=0).values_list("seller"),
            BuyOrder.objects.filter(quantity__gt=0).values_list("buyer"),
            Offer.objects.filter(status=Offer.Status.ACTIVE).values_list("buyer"),
            latest_sales.values_list("seller")[:LATEST_SALES],
            latest_sales.values_list("buyer")[:LATEST_SALES],
        )
    )


def _save(steamids: list[int], bans: dict[int, bool]) -> None:
    """A player whom Steam leaves out stays as they were."""
    known = Player.objects.filter(pk__in=steamids, trade_banned_at__isnull=False)
    was_banned = set(known.values_list("pk", flat=True))
    settled = []
    for steamid in steamids:
        with sweeping.isolated(f"The trade ban of {steamid}"):
            if steamid in bans and bans[steamid] != (steamid in was_banned):
                set_banned(steamid=steamid, is_banned=bans[steamid])
            settled.append(steamid)
    with transaction.atomic():
        free = list(unlocked_players().filter(pk__in=settled).values_list("pk", flat=True))
        Player.objects.filter(pk__in=free).update(ban_check_due_at=clock.now() + INTERVAL)
