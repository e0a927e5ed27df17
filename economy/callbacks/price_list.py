"""GetAssetPrices: what is for sale, and for how much."""

from collections.abc import Sequence

from economy.callbacks.calls import Answer, Call, Method
from economy.catalog import grammars, prices
from economy.catalog.prices import Price, StoreItem
from economy.inventory import classes


def get_asset_prices(call: Call) -> Answer:
    currency = call.text("currency", "").upper()
    filters = set(call.class_pairs())
    items = prices.store_prices()
    assets = []
    for item in items:
        shown = {code: price for code, price in item.prices.items() if currency in ("", code)}
        item_class = classes.class_of_itemdef(item.itemdef.pk)
        pairs = {(each["name"], each["value"]) for each in item_class}
        if shown and (not filters or filters & pairs):
            name = str(item.itemdef.pk)
            assets.append({"name": name, **_prices(shown), "class": item_class, "tags": item.tags})
    language = call.language.name if "language" in call else None
    return {"assets": assets, "tags": _tag_labels(items, language)}


def _prices(shown: dict[str, Price]) -> Answer:
    fields = {"prices": {code: price.amount for code, price in shown.items()}}
    if any(price.original for price in shown.values()):
        fields["original_prices"] = {
            code: price.original or price.amount for code, price in shown.items()
        }
    return fields


def _tag_labels(items: Sequence[StoreItem], language: str | None) -> dict[str, str]:
    """`store_tags_german` labels `store_tags` place by place; one definition labels it for all."""
    labels = {tag: tag for item in items for tag in item.tags}
    for suffix in ("english", language) if language else ():
        for item in items:
            text = str(item.itemdef.properties.get(f"store_tags_{suffix}", ""))
            labels.update(zip(item.tags, grammars.parse_list(text), strict=False))
    return labels


METHODS = [Method("GetAssetPrices", "GET", get_asset_prices)]
