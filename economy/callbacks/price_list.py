"""GetAssetPrices: what is for sale, and for how much."""

from economy.callbacks.calls import Answer, Call, Method
from economy.catalog import prices
from economy.catalog.prices import Price
from economy.inventory import classes
from economy.store import goods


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
    return {"assets": assets, "tags": goods.label_tags(items, language)}


def _prices(shown: dict[str, Price]) -> Answer:
    fields = {"prices": {code: price.amount for code, price in shown.items()}}
    if any(price.original for price in shown.values()):
        fields["original_prices"] = {
            code: price.original or price.amount for code, price in shown.items()
        }
    return fields


METHODS = [Method("GetAssetPrices", "GET", get_asset_prices)]
