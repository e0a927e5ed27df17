"""Game tokens. Each carries its player's `session_epoch`, and so ends when their sessions do."""

from typing import NamedTuple

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.signed_tokens import Signer
from economy.base.sql import Statement
from economy.players.models import Player

LIFETIME_SECONDS = 3600
_SIGNER = Signer(issuer="game", salt="game-token")

_IS_CURRENT = Statement(
    "game_token_is_current",
    """SELECT true AS found FROM players_player
       WHERE steamid = %(steamid)s AND session_epoch = %(epoch)s AND frozen_at IS NULL""",
    row=bool,
)


class DeadToken(Refusal):
    code = "invalid_access_token"
    message = "This is not a live game token; get one from /user/steamLogin"


class Client(NamedTuple):
    """A game that is signed in."""

    steamid: int
    epoch: int


def issue(player: Player, *, issued_at: int) -> str:
    claims = {
        "sub": str(player.pk),
        "steamid": str(player.pk),
        "epoch": player.session_epoch,
        "iat": issued_at,
        "exp": issued_at + LIFETIME_SECONDS,
    }
    return _SIGNER.sign(claims)


def client_of(token: object) -> Client:
    claims = _SIGNER.verify(token) if isinstance(token, str) else None
    if claims is None:
        raise DeadToken
    client = Client(int(claims["sub"]), claims["epoch"])
    if claims["exp"] <= clock.now().timestamp() or not _IS_CURRENT.first(**client._asdict()):
        raise DeadToken
    return client
