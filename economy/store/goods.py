"""What the store sells, and what a choice of it costs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.conf import settings

from economy.base.errors import InvalidInput
from economy.base.money import format_cents
from economy.base.numbers import format_money, localize_digits
from economy.base.parsing import INT64_MAX, parse_int
from economy.catalog import grammars, prices
from economy.catalog.bundles import Contents
from economy.catalog.grammars import MAX_ITEMDEFID
from economy.catalog.models import ItemDef
from economy.steam import currencies, microtxn
from economy.steam.languages import Language
from economy.store.errors import NotForSale, NotSoldInCurrency, OrderTooLarge
from economy.store.models import OrderLine
from economy.store.wording import name_credit

MAX_LINES = 100
USD = currencies.USD.code


class Choice(NamedTuple):
    itemid: int  # an itemdefid, or a pack's `itemid`
    quantity: int = 1


@dataclass(frozen=True)
class Good:
    """An item or, with no `itemdef`, a pack of credit."""

    itemid: int
    itemdef: ItemDef | None
    amounts: dict[str, int]  # of one unit, by currency
    contents: str = ""  # a digest of what an item unpacks into
    is_random: bool = False

    @property
    def worth(self) -> int:
        """In credit, which is US cents. No exchange rate is made up for want of a US price."""
        return self.amounts.get(USD, 0)

    def name_in(self, language: Language) -> str:
        if self.itemdef is None:
            return name_credit(self.worth)
        return self.itemdef.text("name", language.name) or self.itemdef.name


def packs() -> list[Good]:
    """Their ids lie above every itemdefid, and say how much credit they hold."""
    return [Good(MAX_ITEMDEFID + amounts[USD], None, amounts) for amounts in settings.WALLET_PACKS]


def from_items(items: Sequence[prices.StoreItem]) -> list[Good]:
    contents = Contents.load(item.itemdef for item in items)
    return [
        Good(
            itemid=itemdef.pk,
            itemdef=itemdef,
            amounts={code: price.amount for code, price in by_currency.items()},
            contents=contents.digest(itemdef.pk),
            is_random=bool(contents.rolled(itemdef.pk)),
        )
        for itemdef, by_currency in items
    ]


def label_tags(items: Sequence[prices.StoreItem], language: str | None) -> dict[str, str]:
    """`store_tags_german` labels `store_tags` place by place; one definition labels it for all."""
    labels = {tag: tag for item in items for tag in item.tags}
    for suffix in ("english", language) if language else ():
        for item in items:
            text = str(item.itemdef.properties.get(f"store_tags_{suffix}", ""))
            labels.update(zip(item.tags, grammars.parse_list(text), strict=False))
    return labels


def find(choices: Sequence[Choice]) -> list[tuple[Good, int]]:
    """Each chosen good once, with its whole quantity."""
    quantities = _add_up(choices)
    goods = {pack.itemid: pack for pack in packs()}
    items = prices.store_prices(quantities.keys() - goods.keys())
    goods |= {good.itemid: good for good in from_items(items)}
    if missing := quantities.keys() - goods.keys():
        raise NotForSale(f"Item {min(missing)} is not for sale")
    return [(goods[itemid], quantity) for itemid, quantity in quantities.items()]


def currency_to_charge(chosen: Sequence[Good], wallet_currency: str) -> str:
    """The wallet's or, for want of a price in it, US dollars, which Steam converts."""

    def has_prices_in(code: str) -> bool:
        return all(code in good.amounts for good in chosen)

    return USD if has_prices_in(USD) and not has_prices_in(wallet_currency) else wallet_currency


def format_price(amount: int, currency: str) -> str:
    """`$4.99`, or `4.50 EUR`."""
    if currency == USD:
        return format_money(amount)
    return f"{localize_digits(format_cents(amount).removeprefix('$'))} {currency}"


def price_lines(
    chosen: Iterable[tuple[Good, int]], *, currency: str, language: Language
) -> list[OrderLine]:
    """Unsaved lines."""
    lines = []
    for good, quantity in chosen:
        if currency not in good.amounts:
            raise NotSoldInCurrency(f"Item {good.itemid} has no price in {currency}")
        lines.append(
            OrderLine(
                itemid=good.itemid,
                itemdef=good.itemdef,
                description=good.name_in(language),
                quantity=quantity,
                amount=good.amounts[currency] * quantity,
                worth=good.worth * quantity,
                contents=good.contents,
                is_random=good.is_random,
            )
        )
    if max(sum(line.amount for line in lines), sum(line.worth for line in lines)) > INT64_MAX:
        raise OrderTooLarge
    return lines


def _add_up(choices: Sequence[Choice]) -> Counter[int]:
    if not choices:
        raise InvalidInput("Name at least one item to buy")
    quantities = Counter[int]()
    for itemid, quantity in choices:
        quantities[itemid] += parse_int(quantity, "The quantity", least=1)
    if len(quantities) > MAX_LINES or max(quantities.values()) > microtxn.MAX_QUANTITY:
        raise OrderTooLarge(
            f"An order has at most {MAX_LINES} lines of {microtxn.MAX_QUANTITY} units"
        )
    return quantities
