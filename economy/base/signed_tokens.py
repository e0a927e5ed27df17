"""JSON Web Tokens. Each sort is signed with a key of its own, so none can pass for another."""

from functools import lru_cache
from typing import Any, NamedTuple

import jwt
from django.conf import settings
from django.utils.crypto import salted_hmac

_ALGORITHM = "HS256"

Claims = dict[str, Any]


class Signer(NamedTuple):
    issuer: str
    salt: str

    def sign(self, claims: Claims) -> str:
        key = _key(self.salt, settings.SECRET_KEY)
        return jwt.encode({"iss": self.issuer, **claims}, key, _ALGORITHM)

    def verify(self, token: str) -> Claims | None:
        """Only the signature. The caller judges `exp`, by our clock."""
        try:
            return _decode(self, token, settings.SECRET_KEY)
        except jwt.InvalidTokenError:
            return None


@lru_cache(maxsize=4096)
def _decode(signer: Signer, token: str, secret: str) -> Claims:
    """A signature never goes stale, so a good one is checked once. A bad one is not kept."""
    return jwt.decode(
        token.encode(errors="replace"),
        _key(signer.salt, secret),
        [_ALGORITHM],
        issuer=signer.issuer,
        options={"verify_exp": False, "verify_iat": False},
    )


def _key(salt: str, secret: str) -> bytes:
    return salted_hmac(salt, "", secret, algorithm="sha256").digest()
