"""Checks the shared secrets that open the server-to-server doors."""

import hashlib
import hmac
from collections.abc import Iterable


def digest(key: str) -> str:
    return hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()


def is_accepted(key: object, accepted: Iterable[str]) -> bool:
    """Compare in constant time. With no accepted key, everyone is refused."""
    if not isinstance(key, str) or not key:
        return False
    offered = digest(key)
    return sum(hmac.compare_digest(offered, digest(each)) for each in accepted) > 0
