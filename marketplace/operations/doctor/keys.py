"""The secrets that the operator makes up. No finding quotes one."""

from collections.abc import Iterator

from django.conf import settings

from marketplace import environment
from marketplace.operations.doctor.findings import Finding, failure, ok, warning

FROM_THE_DOCS = {"choose-a-key", "choose-another", "new", "old", "…", "..."}
_DOOR_KEYS = ("STEAM_ASSET_SERVER_KEY", "INVENTORY_API_KEY")
_LEAST_LENGTHS = {"SECRET_KEY": 32, "METRICS_TOKEN": 20} | dict.fromkeys(_DOOR_KEYS, 20)


def check_keys() -> Finding:
    if faults := list(_faults()):
        return failure("; ".join(faults), "Make each with `openssl rand -hex 32`")
    if settings.DATABASE_URL and not environment.text("SECRET_KEY"):
        return warning("SECRET_KEY is this node's own", "Set the same one on every node")
    return ok("Each is set and long enough")


def _faults() -> Iterator[str]:
    for name, least in _LEAST_LENGTHS.items():
        value = getattr(settings, name)
        keys = [value] if isinstance(value, str) else value
        if not keys and name in _DOOR_KEYS:
            yield f"{name} is not set, so its door refuses everyone"
        elif FROM_THE_DOCS.intersection(keys):
            yield f"{name} is copied from the docs"
        elif any(len(key) < least for key in keys):
            yield f"{name} is shorter than {least} characters"
    if set(settings.STEAM_ASSET_SERVER_KEY) & set(settings.INVENTORY_API_KEY):
        yield "STEAM_ASSET_SERVER_KEY and INVENTORY_API_KEY share a key"
