"""Money and counts in the active language, which is English unless a player is reading."""

from functools import cache

from django.utils import formats
from django.utils.translation import get_language, pgettext

from economy.base.money import format_cents


def format_money(cents: int) -> str:
    """125000 becomes `$1,250.00`, or in German `1.250,00 $`."""
    language = get_language()
    if language == "en":
        return format_cents(cents)
    amount = format_cents(abs(cents)).removeprefix("$").translate(_separators(language))
    sign = "-" if cents < 0 else ""
    return sign + pgettext("US dollars", "$%(amount)s") % {"amount": amount}


def format_number(number: int) -> str:
    return localize_digits(f"{number:,}")


def localize_digits(english: str) -> str:
    """`1,250.00` with the language's separators."""
    return english.translate(_separators(get_language()))


@cache
def _separators(language: str) -> dict[int, int]:
    has_decimal_comma = formats.get_format("DECIMAL_SEPARATOR", language) == ","
    return str.maketrans(",.", ".,") if has_decimal_comma else {}
