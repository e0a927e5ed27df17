"""`market_hash_name`: the name under which Steam's Community Market keeps listings and prices."""

from economy.catalog.models import ItemDef


def is_commodity(itemdef: ItemDef) -> bool:
    return itemdef.properties.get("commodity") is True


def hash_name(itemdef: ItemDef, *, has_own_tags: bool = False) -> str:
    """All that shares a commodity's name must be alike, so a tagged copy goes by another.

    It holds no label, since a change of name would cut a market off from its history.
    """
    name = itemdef.text("market_hash_name") or itemdef.name
    return f"{name} (Unique)" if has_own_tags and is_commodity(itemdef) else name
