"""What is paused, in a sentence. Reasons are for staff, and are not in it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_noop, ngettext, pgettext

from economy.catalog.models import ItemDef
from economy.pauses.models import Pause, Scope

MOST_NAMED = 3
_PARTS = {
    Scope.MARKET: [gettext_noop("the market")],
    Scope.STEAM: [gettext_noop("trading on Steam")],
    Scope.STORE: [gettext_noop("the store")],
    Scope.GAME: [gettext_noop("granting"), gettext_noop("crafting")],
}


def sentences(pauses: Sequence[Pause], *, names_secrets: bool = False) -> list[str]:
    """One for each set of scopes. Players are not told the name of an item that is hidden."""
    everywhere = {each.scope for each in pauses if each.itemdef is None}
    scopes_by_item = defaultdict[ItemDef, set[str]](set)
    for each in pauses:
        if each.itemdef and each.scope not in everywhere:
            scopes_by_item[each.itemdef].add(each.scope)
    items_by_scopes = defaultdict[frozenset[str], list[ItemDef]](list)
    for itemdef, scopes in scopes_by_item.items():
        items_by_scopes[frozenset(scopes)].append(itemdef)
    return ([_are_paused(everywhere)] if everywhere else []) + [
        _are_paused(each, _names(itemdefs, names_secrets))
        for each, itemdefs in items_by_scopes.items()
    ]


def list_scopes(scopes: Iterable[str]) -> str:
    return _listed(_parts(set(scopes)))


def _parts(scopes: Collection[str]) -> list[str]:
    return [gettext(part) for scope in Scope if scope in scopes for part in _PARTS[scope]]


def _are_paused(scopes: Collection[str], items: str = "") -> str:
    parts = _parts(scopes)
    if items:
        sentence = ngettext(
            "%(what)s is paused for %(items)s.", "%(what)s are paused for %(items)s.", len(parts)
        )
    else:
        sentence = ngettext("%(what)s is paused.", "%(what)s are paused.", len(parts))
    return capfirst(sentence % {"what": _listed(parts), "items": items})


def _names(itemdefs: list[ItemDef], names_secrets: bool) -> str:
    known = [each for each in itemdefs if names_secrets or not each.is_secret]
    names = [each.shown_name for each in known[:MOST_NAMED]]
    if rest := len(itemdefs) - len(names):
        others = ngettext("%(number)s other item", "%(number)s other items", rest)
        words = others if names else ngettext("%(number)s item", "%(number)s items", rest)
        names.append(words % {"number": rest})
    return _listed(names)


def _listed(words: list[str]) -> str:
    if len(words) < 2:
        return "".join(words)
    first = pgettext("in a list", ", ").join(words[:-1])
    return pgettext("in a list", "%(first)s and %(last)s") % {"first": first, "last": words[-1]}
