from django.conf import settings

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int
from offers.errors import InvalidPrice

HIGHEST_PRICE = 5_000_000


def parse_price(value: object, *, least: int = 1, most: int = HIGHEST_PRICE) -> int:
    try:
        return parse_int(value, "price", least=least, most=most)
    except InvalidInput:
        raise InvalidPrice from None


def fee_per_unit(price: int) -> int:
    """What the seller pays: rounded down, but at least a cent on a price of two or more."""
    rate: int = settings.MARKET_FEE_BPS
    least = 1 if price >= 2 and rate else 0
    return max(least, price * rate // 10_000)


def after_fee(price: int) -> int:
    """What the seller receives for a unit."""
    return price - fee_per_unit(price)
