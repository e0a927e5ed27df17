"""Names and avatars, fetched in the background so that no page waits for Steam."""

import logging
import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

from django.db import transaction
from django.db.models import QuerySet

from economy.base import clock, folding, sweeping
from economy.base.parsing import make_storable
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

# Control characters, and those that would turn the text around a name backwards.
_DISRUPTIVE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_AVATAR_URL = re.compile(r"https://([a-z0-9-]+\.){1,3}steamstatic\.com/[A-Za-z0-9_./-]{1,200}")

logger = logging.getLogger(__name__)


def refresh_due() -> None:
    """Any number of these may run at once."""
    if not web_api.is_configured():
        return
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
def _claim_due() -> list[int]:
    """They come due again unless `_save` follows, but behind those who are waiting now."""
    now = clock.now()
    steamids: list[int] = []
    overdue = _unlocked_players().filter(profile_due_at__lte=now)
    never_fetched = _unlocked_players().filter(profile_due_at=None)
    for players in overdue, never_fetched:
        room = users.MAX_SUMMARIES - len(steamids)
        steamids += players.order_by("profile_due_at").values_list("pk", flat=True)[:room]
    Player.objects.filter(pk__in=steamids).update(profile_due_at=now + RETRY_AFTER)
    return steamids


@transaction.atomic
def _save(steamids: Sequence[int], summaries: Mapping[int, Summary]) -> None:
    """What Steam leaves out, or gives in a form that cannot be shown, stays as it was."""
    now = clock.now()
    players = list(_unlocked_players().filter(pk__in=steamids))
    for player in players:
        if summary := summaries.get(player.steamid):
            player.name = _clean_name(summary.name) or player.name
            player.search_text = folding.search_text([player.name])
            if _AVATAR_URL.fullmatch(summary.avatar_url):
                player.avatar_url = summary.avatar_url
        is_active = player.signed_in_at and now - player.signed_in_at < ACTIVE_FOR
        player.profile_due_at = now + (ACTIVE_INTERVAL if is_active else IDLE_INTERVAL)
    Player.objects.bulk_update(players, ["name", "search_text", "avatar_url", "profile_due_at"])


def _unlocked_players() -> QuerySet[Player]:
    """A player's row is their lock in the ledger. Waiting for it here could deadlock a trade."""
    return Player.objects.select_for_update(skip_locked=True, no_key=True)


def _clean_name(name: str) -> str:
    return make_storable(_DISRUPTIVE.sub("", name)).strip()[:MAX_NAME_LENGTH]
