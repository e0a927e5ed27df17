"""Which items the market deals in: one rule, for showing, listing, offering, bidding and buying."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from economy.base.errors import NotFound
from economy.catalog.models import HOLDABLE_TYPES, ON_THE_MARKET, ItemDef

# A hidden item is retired or not yet announced, and no player's inventory shows a game-only one.
_FLAGS = {"tradable": True, "hidden": False, "game_only": False}

# The rule for a row with an `itemdef`: for the ORM, and for SQL.
OF_ONE = Q(
    itemdef__type__in=HOLDABLE_TYPES,
    **{f"itemdef__{flag}": value for flag, value in _FLAGS.items()},
)
OF_ONE_SQL = " AND ".join(
    [f"itemdef.type IN {HOLDABLE_TYPES}"]
    + [f"itemdef.{flag} = {value}" for flag, value in _FLAGS.items()]
)


def select() -> QuerySet[ItemDef]:
    return ItemDef.objects.filter(ON_THE_MARKET, **_FLAGS)


def includes(itemdef: ItemDef) -> bool:
    has_flags = all(getattr(itemdef, flag) == value for flag, value in _FLAGS.items())
    return itemdef.is_holdable and has_flags


def get(itemdefid: int) -> ItemDef:
    itemdef = select().filter(pk=itemdefid).first()
    if itemdef is None:
        raise NotFound(_("Item not found"))
    return itemdef
