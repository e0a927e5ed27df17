"""A buyer gets what they were shown, for no more than they were shown, or is told first."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from economy.base.errors import InvalidInput, Refusal
from economy.catalog.bundles import Contents
from economy.store.errors import ContentsChanged
from economy.store.goods import Good, format_price
from economy.store.models import OrderLine

_AMOUNT = re.compile(r"([A-Z]{3})([0-9]{1,19})")


class QuoteOutdated(Refusal):
    code = "quote_outdated"


class Quote(NamedTuple):
    """A good as it stood when a page was drawn. Its text travels in the page's form."""

    amounts: dict[str, int]
    contents: str

    def __str__(self) -> str:
        amounts = ",".join(f"{code}{amount}" for code, amount in self.amounts.items())
        return f"{amounts};{self.contents}"

    @classmethod
    def of(cls, good: Good, currency: str | None = None) -> "Quote":
        """With a `currency`, of the one price that the page shows."""
        amounts = {currency: good.amounts[currency]} if currency else good.amounts
        return cls(amounts, good.contents)

    @classmethod
    def parse(cls, text: str) -> "Quote":
        listed, _, contents = text.partition(";")
        found = [_AMOUNT.fullmatch(each) for each in listed.split(",")]
        if not all(found):
            raise InvalidInput(gettext("This form's price cannot be read; reload the page"))
        return cls({each[1]: int(each[2]) for each in found if each}, contents)


def require_as_quoted(good: Good, quote: Quote, *, currency: str) -> None:
    """A lower price is no reason to stop. One in a currency that was not shown is."""
    if good.contents != quote.contents:
        raise _outdated(gettext("the contents of this item have changed"))
    amount = good.amounts.get(currency)
    if amount is None:
        raise _outdated(gettext("the price has changed"))
    if currency not in quote.amounts:
        told = gettext("For your Steam Wallet the price is %(price)s. Nothing was ordered")
        raise QuoteOutdated(told % {"price": format_price(amount, currency)})
    if amount > quote.amounts[currency]:
        price = format_price(amount, currency)
        raise _outdated(gettext("the price has risen to %(price)s") % {"price": price})


def require_as_ordered(lines: Sequence[OrderLine]) -> None:
    """An import can come while the buyer is at Steam. An order from 0.1.0 has no `contents`."""
    ordered = [(line.itemdef, line.contents) for line in lines if line.itemdef and line.contents]
    contents = Contents.load(itemdef for itemdef, _ in ordered)
    for itemdef, digest in ordered:
        if contents.digest(itemdef.pk) != digest:
            raise ContentsChanged(f"Item {itemdef.pk} has other contents than were ordered")


def _outdated(change: str) -> QuoteOutdated:
    return QuoteOutdated(
        gettext("Since you opened the page, %(change)s. Nothing was ordered") % {"change": change}
    )
