"""Bearer tokens. Each names the API key that it came from, and dies with that key.

"Sign out everywhere" ends a key's tokens by raising its `token_epoch`.
"""

from datetime import datetime
from typing import NamedTuple

from django.db.models import F
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from economy.base import clock
from economy.base.errors import InvalidInput, Refusal
from economy.base.signed_tokens import Signer
from economy.base.sql import Statement
from economy.game_clients import tokens as game_tokens
from economy.players import api_keys
from economy.players.models import ApiKey

LIFETIME_SECONDS = 31 * 86400
_SIGNER = Signer(issuer="API", salt="trading-api-token")


class _LiveKey(NamedTuple):
    token_epoch: int
    last_used_at: datetime | None


_LIVE_KEY = Statement(
    "live_api_key",
    """SELECT token_epoch, last_used_at FROM players_apikey
       WHERE id = %(key)s AND player_id = %(steamid)s AND revoked_at IS NULL""",
    row=_LiveKey,
)


class NotConnected(Refusal):
    code = "not_connected"
    message = "You need to be connected to access this resource"


class BearerAuthentication(BaseAuthentication):
    """`request.user` becomes the player's Steam id."""

    def authenticate(self, request: Request) -> tuple[int, None]:
        return player_of(sent_with(request)), None


def sent_with(request: Request) -> str:
    scheme, _, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def issue(key: ApiKey, *, issued_at: int) -> str:
    claims = {
        "sub": str(key.player_id),
        "steamid": str(key.player_id),
        "key": key.pk,
        "iat": issued_at,
        "exp": issued_at + LIFETIME_SECONDS,
    }
    if key.token_epoch:
        claims["epoch"] = key.token_epoch
    return _SIGNER.sign(claims)


def player_of(token: str) -> int:
    """Of a bot's token, or of a game token."""
    claims = _SIGNER.verify(token)
    if claims is None:
        return _player_of_game(token)
    steamid = int(claims["sub"])
    has_expired = claims["exp"] <= clock.now().timestamp()
    key = None if has_expired else _LIVE_KEY.first(key=claims["key"], steamid=steamid)
    if key is None or key.token_epoch != claims.get("epoch", 0):
        raise NotConnected
    api_keys.record_use(claims["key"], last_used_at=key.last_used_at)
    return steamid


def revoke(token: str) -> None:
    """End this token, and the others that came from its key. The key can log in again."""
    claims = _SIGNER.verify(token)
    if claims is None:
        raise InvalidInput("A game token cannot be disconnected; it ends within an hour")
    key = ApiKey.objects.filter(pk=claims["key"], token_epoch=claims.get("epoch", 0))
    key.update(token_epoch=F("token_epoch") + 1)


def _player_of_game(token: str) -> int:
    try:
        return game_tokens.client_of(token).steamid
    except game_tokens.DeadToken:
        raise NotConnected from None
