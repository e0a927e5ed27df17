"""Reads the catalog for the inventory's services, and turns its faults into refusals."""

from collections.abc import Callable, Collection
from typing import TypeVar

from economy.catalog.grammars import GrammarError
from economy.catalog.models import ItemDef
from economy.inventory.errors import BrokenDefinition, UnknownItem

Value = TypeVar("Value")


def get_itemdefs(itemdefids: Collection[int]) -> dict[int, ItemDef]:
    found = ItemDef.objects.in_bulk(itemdefids)
    if missing := set(itemdefids) - found.keys():
        raise UnknownItem(min(missing))
    return found


def read_field(itemdef: ItemDef, name: str, parse: Callable[[str], Value]) -> Value:
    """An absent field is read as empty text."""
    try:
        return parse(str(itemdef.properties.get(name, "")))
    except GrammarError as error:
        raise BrokenDefinition(f"Item definition {itemdef.pk}, {name}: {error}") from None
