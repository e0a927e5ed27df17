"""Where webhooks go, and which. Only the operator's settings can say."""

import base64
import hashlib
import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple
from urllib.parse import urlsplit

from marketplace.environment import CannotStart

LEAST_SECRET_BYTES = 16
_DISCORD = "discord"  # among an address's choices, for a relay that is not on Discord's hosts
_DISCORD_HOST = re.compile(r"(\w+\.)?discord(app)?\.com")


class Type(StrEnum):
    INVENTORY_CHANGED = "inventory.changed"
    SALE_COMPLETED = "sale.completed"
    ROLLBACK_COMPLETED = "rollback.completed"
    PLAYER_FROZEN = "player.frozen"
    PLAYER_UNFROZEN = "player.unfrozen"
    CASE_OPENED = "case.opened"
    AUDIT_FAILED = "audit.failed"


# Discord takes few messages a minute, so these would bury the ones that need a person.
_FREQUENT = {Type.INVENTORY_CHANGED, Type.SALE_COMPLETED}


class Address(NamedTuple):
    """The URL may hold a token, so it is never stored, logged or shown."""

    url: str
    label: str
    types: frozenset[Type]
    is_discord: bool

    @property
    def key(self) -> str:
        return hashlib.sha256(self.url.encode()).hexdigest()[:32]

    def __repr__(self) -> str:
        return self.label


def parse(entries: Sequence[str]) -> list[Address]:
    """Each is a URL, with any choice of events after `#`, joined by `+`."""
    addresses = [_parse_one(entry, number) for number, entry in enumerate(entries, start=1)]
    if len({each.url for each in addresses}) < len(addresses):
        raise CannotStart("WEBHOOK_URLS has an address twice; join its events with +")
    return addresses


def parse_secrets(entries: Sequence[str], addresses: Sequence[Address]) -> list[bytes]:
    try:
        encoded = [each.removeprefix("whsec_").rstrip("=") for each in entries]
        keys = [base64.b64decode(each + "=" * (-len(each) % 4), validate=True) for each in encoded]
    except ValueError:
        keys = [b""]
    is_missing = not keys and not all(each.is_discord for each in addresses)
    if is_missing or any(len(key) < LEAST_SECRET_BYTES for key in keys):
        raise CannotStart(
            f"WEBHOOK_SECRET must be whsec_ and then at least {LEAST_SECRET_BYTES} random bytes "
            "in base64, as from `openssl rand -base64 32`"
        )
    return keys


def _parse_one(entry: str, number: int) -> Address:
    url, _, fragment = entry.partition("#")
    try:
        parts = urlsplit(url)
        host = parts.hostname if parts.scheme in ("http", "https") else None
        port = f":{parts.port}" if parts.port else ""
    except ValueError:
        host = None
    if not host or re.search(r"\s", url):
        raise CannotStart(f"WEBHOOK_URLS: address {number} must be an http:// or https:// URL")
    choices = set(filter(None, fragment.split("+")))
    is_discord = _DISCORD in choices or bool(_DISCORD_HOST.fullmatch(host))
    choices.discard(_DISCORD)
    if unknown := choices - set(Type):
        raise CannotStart(
            f"WEBHOOK_URLS: address {number} asks for {min(unknown)!r}, "
            f"but the events are {', '.join(Type)}"
        )
    types = set(map(Type, choices)) or set(Type) - (_FREQUENT if is_discord else set())
    return Address(url, f"{host}{port} (address {number})", frozenset(types), is_discord)
