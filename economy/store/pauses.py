"""A pause stops an order until Steam is asked to charge. What has been paid is delivered."""

from collections.abc import Iterable

from economy.base.errors import Refusal
from economy.inventory.unpacking import Unpacker
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.store.models import OrderLine


def require_unpaused(lines: Iterable[OrderLine]) -> None:
    gate.require_unpaused(Scope.STORE, _items_in(lines))


def is_paused(lines: Iterable[OrderLine]) -> bool:
    return gate.is_paused(Scope.STORE, _items_in(lines))


def _items_in(lines: Iterable[OrderLine]) -> set[int]:
    named = {line.itemdef_id for line in lines if line.itemdef_id is not None}
    try:
        return Unpacker(named).itemdefids
    except Refusal:  # a broken bundle yields nothing, and is refused where it is unpacked
        return named
