"""Money and counts in the language of the page."""

from django.utils import formats, translation
from django.utils.translation import pgettext

from economy.base.money import format_cents

_SWAPPED = str.maketrans(",.", ".,")


def format_money(cents: int) -> str:
    """125000 becomes `$1,250.00`, or in German `1.250,00 $`."""
    if translation.get_language() == "en":
        return format_cents(cents)
    amount = localize_digits(format_cents(abs(cents)).removeprefix("$"))
    sign = "-" if cents < 0 else ""
    return sign + pgettext("US dollars", "$%(amount)s") % {"amount": amount}


def format_number(number: int) -> str:
    return localize_digits(f"{number:,}")


def localize_digits(english: str) -> str:
    """`1,250.00` with the separators of the page's language."""
    has_decimal_comma = formats.get_format("DECIMAL_SEPARATOR") == ","
    return english.translate(_SWAPPED) if has_decimal_comma else english
