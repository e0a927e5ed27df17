"""Keys for the trading API. Only a digest is stored, so a key is shown once."""

import secrets
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from economy.base import clock, keys
from economy.base.errors import NotFound, Refusal
from economy.base.parsing import parse_text
from economy.players.identity import PlayerFrozen, ensure_player
from economy.players.models import ApiKey, Player

LONGEST_LABEL = 60
LAST_USE_PRECISION = timedelta(minutes=5)


class InvalidApiKey(Refusal):
    code = "invalid_api_key"
    message = "Invalid API key"


@transaction.atomic
def issue_key(*, steamid: int, label: str = "") -> str:
    label = parse_text(label, "The label", longest=LONGEST_LABEL)
    ensure_player(steamid)
    # The lock keeps a new key from slipping past a freeze, which revokes them all.
    if Player.objects.select_for_update(no_key=True).get(pk=steamid).is_frozen:
        raise PlayerFrozen
    key = secrets.token_hex(32)
    ApiKey.objects.create(
        player_id=steamid, label=label, digest=keys.digest(key), last_characters=key[-4:]
    )
    return key


def find_key(key: str) -> ApiKey:
    """The lookup is by digest, so its timing says nothing about any key."""
    found = ApiKey.objects.filter(digest=keys.digest(key), revoked_at=None).first()
    if found is None:
        raise InvalidApiKey
    return found


def record_use(key_id: int, *, last_used_at: datetime | None) -> None:
    """The caller has read `last_used_at` anyway, so that most uses cost nothing."""
    now = clock.now()
    if last_used_at is None or now - last_used_at >= LAST_USE_PRECISION:
        ApiKey.objects.filter(pk=key_id, last_used_at=last_used_at).update(last_used_at=now)


def by_last_use(steamid: int) -> QuerySet[ApiKey]:
    live = ApiKey.objects.filter(player=steamid, revoked_at=None)
    return live.order_by(F("last_used_at").desc(nulls_last=True), "-pk")


def revoke_key(*, steamid: int, key_id: int) -> None:
    key = ApiKey.objects.filter(pk=key_id, player=steamid)
    if not key.filter(revoked_at=None).update(revoked_at=clock.now()):
        raise NotFound(_("That key is already revoked") if key.exists() else _("No such API key"))


def revoke_all_keys(*, steamid: int) -> None:
    ApiKey.objects.filter(player=steamid, revoked_at=None).update(revoked_at=clock.now())
