"""How often a playtime generator may drop: its own fields, and the game's settings for the rest."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings

from economy.catalog.models import ItemDef

# Any one of these gives a generator a budget of its own.
_PACE_FIELDS = ("drop_interval", "use_drop_window", "drop_window", "drop_max_per_window")


class DropRules(NamedTuple):
    interval: timedelta  # of playtime
    window: timedelta  # of elapsed time; zero for none
    max_per_window: int
    limit: int | None  # for each player, ever
    shares_budget: bool


def rules_of(generator: ItemDef) -> DropRules:
    fields = generator.properties
    own = _own_pace(fields)
    has_window = own.get("use_drop_window", settings.DROP_WINDOW_MINUTES > 0)
    window = own.get("drop_window", settings.DROP_WINDOW_MINUTES) if has_window else 0
    return DropRules(
        interval=timedelta(minutes=own.get("drop_interval", settings.DROP_INTERVAL_MINUTES)),
        window=timedelta(minutes=window),
        max_per_window=own.get("drop_max_per_window", settings.DROP_MAX_PER_WINDOW),
        limit=fields.get("drop_limit", 0) if fields.get("use_drop_limit") else None,
        shares_budget=not own,
    )


def _own_pace(fields: dict[str, Any]) -> dict[str, Any]:
    own = {name: fields[name] for name in _PACE_FIELDS if name in fields}
    if own.get("drop_max_per_window") == 0:
        # Valve's GetItemDefs has written 0 for what was never set. Taken at its word, such a
        # definition would drop on every call.
        return {name: value for name, value in own.items() if value}
    return own
