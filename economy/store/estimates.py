"""What credit costs in a player's own money, by the price of a pack and by no other rate."""

from django.conf import settings
from django.utils.translation import pgettext

from economy.base.numbers import localize_digits
from economy.steam import currencies
from economy.store.goods import USD

# Only signs that belong to one currency. The others go by their codes.
_SIGNS = {"EUR": "€", "GBP": "£", "INR": "₹", "KRW": "₩", "BRL": "R$", "CNY": "CN¥", "JPY": "JP¥"}


def estimate(cents: int, currency: str) -> int | None:
    """In hundredths, at the rate of the nearest pack that has a price in `currency`."""
    packs = [each for each in settings.WALLET_PACKS if currency in each]
    if currency == USD or not packs:
        return None
    pack = min(packs, key=lambda each: abs(each[USD] - cents))
    unit = min(currencies.BY_CODE[currency].step, 100)
    return (2 * cents * pack[currency] + pack[USD] * unit) // (2 * pack[USD] * unit) * unit


def format_estimate(amount: int, currency: str) -> str:
    """`€4.50`, `JP¥700` or `4.50 CHF`."""
    whole, rest = divmod(amount, 100)
    has_cents = currencies.BY_CODE[currency].step < 100
    digits = localize_digits(f"{whole:,}.{rest:02}" if has_cents else f"{whole:,}")
    if currency not in _SIGNS:
        return f"{digits} {currency}"
    return pgettext("money", "%(sign)s%(amount)s") % {"sign": _SIGNS[currency], "amount": digits}
