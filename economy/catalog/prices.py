"""What the store charges. A currency that a definition does not name has no price: no exchange
rate is ever applied."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from economy.base import clock
from economy.catalog import grammars
from economy.catalog.bundles import parts_of
from economy.catalog.models import HAS_PRICE, MAX_DEPTH, ItemDef
from economy.steam import currencies

_SOLD_TYPES = (ItemDef.Type.ITEM, ItemDef.Type.TAG_TOOL, ItemDef.Type.BUNDLE)
_TIERS_AT_FACE_VALUE = (0, 25, 75)  # every other tier is one cent less in US dollars


class Price(NamedTuple):
    """In hundredths, above zero and on the currency's step."""

    amount: int
    original: int | None = None  # only during a sale
    sale_ends_at: datetime | None = None


class StoreItem(NamedTuple):
    itemdef: ItemDef
    prices: dict[str, Price]  # by currency code; never empty

    @property
    def tags(self) -> list[str]:
        return grammars.parse_list(str(self.itemdef.properties.get("store_tags", "")))


def store_prices(itemdefids: Iterable[int] | None = None) -> list[StoreItem]:
    """All that is for sale now, or those of `itemdefids` that are, by id.

    It takes one query, and one more for each level of bundled parts that are not on the list.
    """
    priced = ItemDef.objects.filter(HAS_PRICE).order_by("pk")
    if itemdefids is not None:
        priced = priced.filter(pk__in=list(itemdefids))
    itemdefs = list(priced)
    pricer = Pricer(_with_parts(itemdefs))
    items = (StoreItem(each, pricer.prices(each.pk)) for each in itemdefs if is_offered(each))
    return [item for item in items if item.prices]


def price_of(itemdef: ItemDef, currency: str) -> Price | None:
    """None when the store does not sell it now in the currency with that ISO code."""
    if not is_offered(itemdef):
        return None
    return Pricer(_with_parts([itemdef])).prices(itemdef.pk).get(currency)


def own_prices(itemdef: ItemDef) -> dict[str, Price]:
    """What the definition itself says now, even as a part that is not sold alone."""
    return _prices_at(_price_list(itemdef), clock.now())


def is_chargeable(code: str, amount: int) -> bool:
    currency = currencies.BY_CODE.get(code)
    return currency is not None and currency.is_live and amount > 0 and currency.fits_step(amount)


class Pricer:
    """Prices definitions as of one moment, each of them once."""

    def __init__(self, itemdefs: Mapping[int, ItemDef]) -> None:
        self._itemdefs = itemdefs
        self._now = clock.now()
        self._known: dict[int, dict[str, Price]] = {}

    def prices(self, itemdefid: int, depth: int = 0) -> dict[str, Price]:
        if itemdefid not in self._itemdefs or depth > MAX_DEPTH:
            return {}
        if itemdefid not in self._known:
            self._known[itemdefid] = {}  # what a bundle that contains itself finds
            self._known[itemdefid] = self._work_out(self._itemdefs[itemdefid], depth)
        return self._known[itemdefid]

    def _work_out(self, itemdef: ItemDef, depth: int) -> dict[str, Price]:
        if not costs_its_parts(itemdef):
            return _prices_at(_price_list(itemdef), self._now)
        parts = [(self.prices(part, depth + 1), count) for part, count in _priced_parts(itemdef)]
        discount = itemdef.properties.get("purchase_bundle_discount", 0)
        totals = {
            code: _bundle_price([(prices[code], count) for prices, count in parts], code, discount)
            for code in (parts[0][0] if parts else ())
            if all(code in prices for prices, _ in parts)
        }
        return {code: price for code, price in totals.items() if price.amount <= grammars.MAX_COUNT}


def is_offered(itemdef: ItemDef) -> bool:
    is_hidden = itemdef.hidden or itemdef.properties.get("store_hidden") is True
    return itemdef.type in _SOLD_TYPES and not is_hidden and has_price(itemdef)


def has_price(itemdef: ItemDef) -> bool:
    return bool(_price_list(itemdef).amounts)


def costs_its_parts(itemdef: ItemDef) -> bool:
    has_own_price = itemdef.properties.get("use_bundle_price") is True
    return itemdef.type == ItemDef.Type.BUNDLE and not has_own_price


def _with_parts(itemdefs: list[ItemDef]) -> dict[int, ItemDef]:
    found = level = {each.pk: each for each in itemdefs}
    for _ in range(MAX_DEPTH):
        named = {part.itemdefid for each in level.values() for part in _priced_parts(each)}
        level = ItemDef.objects.in_bulk(named - found.keys())
        found |= level
    return found


def _priced_parts(itemdef: ItemDef) -> list[grammars.Part]:
    return parts_of(itemdef) if costs_its_parts(itemdef) else []


def _price_list(itemdef: ItemDef) -> grammars.PriceList:
    field = "price" if itemdef.properties.get("price") else "price_category"
    return itemdef.readable(field, grammars.parse_price)


def _prices_at(price_list: grammars.PriceList, now: datetime) -> dict[str, Price]:
    regular = _chargeable(price_list.amounts)
    prices = {code: Price(amount) for code, amount in regular.items()}
    for sale in reversed(price_list.sales):  # where sales overlap, the first one listed wins
        if sale.starts_at <= now < sale.ends_at:
            for code, amount in _chargeable(sale.amounts).items():
                is_cut = amount < regular.get(code, 0)
                prices[code] = (
                    Price(amount, regular[code], sale.ends_at) if is_cut else Price(amount)
                )
    return prices


def _chargeable(amounts: Mapping[str, int]) -> dict[str, int]:
    if (tier := amounts.get(grammars.VALVE_TIER)) is not None:
        amounts = {"USD": tier if tier in _TIERS_AT_FACE_VALUE else tier - 1, **amounts}
    return {code: amount for code, amount in amounts.items() if is_chargeable(code, amount)}


def _bundle_price(parts: list[tuple[Price, int]], code: str, discount_percent: int) -> Price:
    step = currencies.BY_CODE[code].step

    def discounted(total: int) -> int:
        return max(1, total * (100 - discount_percent) // (100 * step)) * step

    amount = discounted(sum(price.amount * count for price, count in parts))
    original = discounted(sum((price.original or price.amount) * count for price, count in parts))
    if amount == original:
        return Price(amount)
    return Price(amount, original, min(p.sale_ends_at for p, _ in parts if p.sale_ends_at))
