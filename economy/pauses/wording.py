"""What is paused, in a sentence. Reasons are for staff, and are not in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.text import capfirst, get_text_list

from economy.catalog.models import ItemDef
from economy.pauses.models import Pause, Scope

MOST_NAMED = 3


def sentences(pauses: Sequence[Pause], *, names_secrets: bool = False) -> list[str]:
    """One for each set of scopes. Players are not told the name of an item that is hidden."""
    everywhere = {each.scope for each in pauses if each.itemdef is None}
    scopes_by_item = defaultdict[ItemDef, set[str]](set)
    for each in pauses:
        if each.itemdef and each.scope not in everywhere:
            scopes_by_item[each.itemdef].add(each.scope)
    items_by_scopes = defaultdict[str, list[ItemDef]](list)
    for itemdef, scopes in scopes_by_item.items():
        items_by_scopes[_are_paused(scopes)].append(itemdef)
    return [f"{_are_paused(everywhere)}."] * bool(everywhere) + [
        f"{start} for {_names(itemdefs, names_secrets)}."
        for start, itemdefs in items_by_scopes.items()
    ]


def list_scopes(scopes: Iterable[str]) -> str:
    return get_text_list(_parts(set(scopes)), "and")


def _parts(scopes: set[str]) -> list[Any]:
    return [part for scope in Scope if scope in scopes for part in scope.label.split(" and ")]


def _are_paused(scopes: set[str]) -> str:
    return capfirst(f"{list_scopes(scopes)} {'is' if len(_parts(scopes)) == 1 else 'are'} paused")


def _names(itemdefs: list[ItemDef], names_secrets: bool) -> str:
    known = [each for each in itemdefs if names_secrets or not (each.hidden or each.game_only)]
    names: list[Any] = [each.name for each in known[:MOST_NAMED]]
    if rest := len(itemdefs) - len(names):
        names.append(f"{rest} {'other ' * bool(names)}item{'s' * (rest > 1)}")
    return get_text_list(names, "and")
