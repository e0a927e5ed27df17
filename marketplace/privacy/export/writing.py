"""A player's data as one JSON object, from one snapshot and a batch of rows at a time."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import orjson
from django.apps import apps

from economy.base import clock, transactions
from economy.base.database import timeouts
from economy.base.errors import NotFound
from economy.base.fields import UInt64Field
from economy.inventory.properties import is_private
from economy.players.models import Player
from marketplace.privacy.export.sections import PROFILE, SECTIONS, Section

BATCH_SIZE = 2000


def export(*, steamid: int, write: Callable[[str], object]) -> None:
    with timeouts.using(timeouts.LONG_WORK), transactions.one_snapshot():
        if not Player.objects.filter(pk=steamid).exists():
            raise NotFound(f"There is no player {steamid}")
        [profile] = _rows(PROFILE, steamid)
        write(f'{{"exported_at": {_json(clock.now())},\n"player": {_json(profile)}')
        for name, section in SECTIONS.items():
            write(f',\n"{name}": [')
            for index, row in enumerate(_rows(section, steamid)):
                write(f"{',' if index else ''}\n  {_json(row)}")
            write("]")
        write("}\n")


def _rows(section: Section, steamid: int) -> Iterator[dict[str, Any]]:
    rows = apps.get_model(section.table)._default_manager.order_by("pk")
    ids = list(rows.filter(**{section.whose: steamid}).values_list("pk", flat=True))
    columns = rows.values(*section.columns.split(), **section.derived)
    # JavaScript would round a 64-bit id, so those are strings, as in the APIs.
    long_ids = [name for name in section.columns.split() if _is_long_id(rows.model, name)]
    for start in range(0, len(ids), BATCH_SIZE):
        for row in columns.filter(pk__in=ids[start : start + BATCH_SIZE]):
            row |= {name: str(row[name]) for name in long_ids if row[name] is not None}
            if "properties" in row:
                row["properties"] = {
                    k: v for k, v in row["properties"].items() if not is_private(k)
                }
            yield {name.rpartition("__")[2]: value for name, value in row.items()}


def _is_long_id(model: Any, path: str) -> bool:
    for name in path.split("__"):
        field = model._meta.get_field(name)
        model = field.related_model
    return isinstance(field.target_field if model else field, UInt64Field)


def _json(value: object) -> str:
    return orjson.dumps(value, default=_plain).decode()


def _plain(value: Any) -> object:
    """A sum may pass 64 bits, and a span of time is given in seconds."""
    return str(value) if isinstance(value, Decimal) else value.total_seconds()
