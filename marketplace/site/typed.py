"""Prices, quantities and days as people type them. What could mean two things is refused."""

import re
from datetime import date

from django.utils.translation import gettext as _

from economy.base.errors import InvalidInput
from economy.base.numbers import format_money, localize_digits
from economy.base.parsing import INT64_MAX, make_storable, parse_int
from offers.errors import InvalidPrice
from offers.pricing import HIGHEST_PRICE
from offers.tagged.bids import LONGEST_TAG

LONGEST_SEARCH = 100
MOST_TAGS = 50

_LONGEST_PRICE = 20
# What a Chinese keyboard types for digits and their signs.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3002: ord(".")}
_AMBIGUOUS = re.compile(r"([1-9][0-9]{0,2})[.,]([0-9]{3})")
_PRICE = re.compile(
    r"""(?=.*[0-9])
        (?P<dollars> [0-9]* | [1-9][0-9]{0,2} (?P<gap>[.,' ]) [0-9]{3} (?:(?P=gap)[0-9]{3})* )
        (?: (?!(?P=gap)) [.,] (?P<cents>[0-9]{0,2}) )?""",
    re.VERBOSE,
)


def parse_price(typed: str, *, least: int = 1) -> int:
    """Cents, from `12`, `12.5`, `12,50`, `$1,250.00` or `1.250,00`.

    The page's language has no say: the player may have changed it since the form was drawn.
    """
    text = " ".join(typed.translate(_FULL_WIDTH).split())
    text = text.removeprefix("US$").removeprefix("$").removesuffix("$").strip()
    if unclear := _AMBIGUOUS.fullmatch(text):
        whole, rest = unclear.groups()
        small = localize_digits(f"{whole}.{rest[:2]}")
        raise InvalidPrice(
            _("%(typed)s can be read in two ways. Type %(large)s or %(small)s")
            % {"typed": text, "large": whole + rest, "small": small}
        )
    found = _PRICE.fullmatch(text) if len(text) <= _LONGEST_PRICE else None
    if found is None:
        raise InvalidPrice(_("Type a price in dollars and cents, such as 12 or 12.50"))
    cents = int(re.sub(r"\D", "", found["dollars"]) + (found["cents"] or "").ljust(2, "0"))
    if not least <= cents <= HIGHEST_PRICE:
        raise InvalidPrice(
            _("A price is from %(least)s to %(most)s")
            % {"least": format_money(least), "most": format_money(HIGHEST_PRICE)}
        )
    return cents


def parse_quantity(typed: str) -> int:
    try:
        return parse_int(typed.strip(), "quantity", least=1, most=INT64_MAX)
    except InvalidInput:
        raise InvalidInput(_("Type a quantity as a whole number, 1 or more")) from None


def parse_day(typed: str) -> date | None:
    try:
        return date.fromisoformat(typed.strip()) if typed.strip() else None
    except ValueError:
        raise InvalidInput(_("Type a date as year-month-day, such as 2027-01-31")) from None


def parse_search(typed: str) -> str:
    return make_storable(typed.strip()[:LONGEST_SEARCH])


def parse_tags(chosen: list[str]) -> list[str]:
    """From an address. A menu that is left at "Any" sends a blank."""
    return [make_storable(tag.strip()[:LONGEST_TAG]) for tag in chosen if tag.strip()][:MOST_TAGS]
