"""Names and avatars, fetched in the background so that no page waits for Steam.

Steam is asked only about a player who has signed in or whom staff looked up, and is not erased.
"""

import logging
import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

from django.db import transaction
from django.db.models import Q

from economy.base import clock, folding, sweeping
from economy.base.parsing import make_storable
from economy.base.sql import Statement
from economy.players.identity import unlocked_players
from economy.players.models import Player
from economy.steam import users, web_api
from economy.steam.users import Summary

AT_ONCE = datetime(1970, 1, 1, tzinfo=UTC)  # a `profile_due_at` that goes before any backlog
RETRY_AFTER = timedelta(minutes=5)
ACTIVE_FOR = timedelta(days=30)  # after a sign-in
ACTIVE_INTERVAL = timedelta(days=1)
IDLE_INTERVAL = timedelta(days=30)
CALLS_PER_SWEEP = 5
MAX_NAME_LENGTH = 64
DROPPED_PER_SWEEP = 1000

_WANTED = Q(erased_at=None) & (Q(signed_in_at__isnull=False) | Q(looked_up_at__isnull=False))

# Control characters, and those that would turn the text around a name backwards.
_DISRUPTIVE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_AVATAR_URL = re.compile(r"https://([a-z0-9-]+\.){1,3}steamstatic\.com/[A-Za-z0-9_./-]{1,200}")

# It skips a locked row, for the reason that `unlocked_players` gives.
_LOOK_UP = Statement(
    "look_up_profile",
    """UPDATE players_player SET looked_up_at = %(now)s, profile_due_at = %(due_at)s
       WHERE steamid = (
           SELECT steamid FROM players_player WHERE steamid = %(steamid)s
               AND signed_in_at IS NULL AND erased_at IS NULL
               AND (looked_up_at IS NULL OR looked_up_at <= %(long_ago)s)
           FOR NO KEY UPDATE SKIP LOCKED)""",
)

logger = logging.getLogger(__name__)


def look_up(steamid: int) -> None:
    """For staff: ask once about a player who has never signed in, and at most daily."""
    now = clock.now()
    _LOOK_UP.run(steamid=steamid, now=now, due_at=AT_ONCE, long_ago=now - ACTIVE_INTERVAL)


def allow_again(steamid: int) -> None:
    """After an erasure, at the player's own wish."""
    Player.objects.filter(pk=steamid).update(erased_at=None, profile_due_at=AT_ONCE)


def refresh_due() -> None:
    """Any number of these may run at once."""
    if not web_api.is_configured():
        return
    _drop_unwanted()
    for _ in range(CALLS_PER_SWEEP):
        if not (steamids := _claim_due()):
            return
        try:
            summaries = users.get_summaries(steamids=steamids)
        except web_api.SteamError as error:
            logger.warning("%s profiles were not refreshed: %s", len(steamids), error)
            return
        sweeping.in_halves(steamids, partial(_save, summaries=summaries), subject="Profile")


@transaction.atomic
def _drop_unwanted() -> None:
    """Version 0.1.0 made everyone due, and a sign-in does so even after an erasure."""
    unwanted = unlocked_players().filter(profile_due_at__lte=clock.now()).exclude(_WANTED)
    batch = list(unwanted.values_list("pk", flat=True)[:DROPPED_PER_SWEEP])
    Player.objects.filter(pk__in=batch).update(profile_due_at=None)


@transaction.atomic
def _claim_due() -> list[int]:
    """They come due again unless `_save` follows, but behind those who are waiting now."""
    now = clock.now()
    due = unlocked_players().filter(_WANTED, profile_due_at__lte=now).order_by("profile_due_at")
    steamids = list(due.values_list("pk", flat=True)[: users.MAX_SUMMARIES])
    Player.objects.filter(pk__in=steamids).update(profile_due_at=now + RETRY_AFTER)
    return steamids


@transaction.atomic
def _save(steamids: Sequence[int], summaries: Mapping[int, Summary]) -> None:
    """What Steam leaves out, or gives in a form that cannot be shown, stays as it was."""
    now = clock.now()
    players = list(unlocked_players().filter(_WANTED, pk__in=steamids))
    for player in players:
        if summary := summaries.get(player.steamid):
            player.name = _clean_name(summary.name) or player.name
            player.search_text = folding.search_text([player.name])
            if _AVATAR_URL.fullmatch(summary.avatar_url):
                player.avatar_url = summary.avatar_url
        player.profile_due_at = _next_due(player, now)
    Player.objects.bulk_update(players, ["name", "search_text", "avatar_url", "profile_due_at"])


def _next_due(player: Player, now: datetime) -> datetime | None:
    if player.signed_in_at is None:
        return None
    return now + (ACTIVE_INTERVAL if now - player.signed_in_at < ACTIVE_FOR else IDLE_INTERVAL)


def _clean_name(name: str) -> str:
    return make_storable(_DISRUPTIVE.sub("", name)).strip()[:MAX_NAME_LENGTH]
