"""What an item is worth and what a sale lost, to a rule that must put a figure on it."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime
from fractions import Fraction

from offers.models import Sale
from offers.protection import usual_prices

BAD_SHARE = Fraction(3, 5)  # what a bad trade gets for what it gives, at most


def of_items(itemdefids: Collection[int], *, before: datetime) -> Counter[int]:
    """The usual price, or what it fetched before the time in question if that is more.

    So a thief who first sinks an item's price does not hide what it was worth.
    """
    if not itemdefids:
        return Counter()
    recent = usual_prices.recent_prices(itemdefids, before=before)
    fetched = Counter({item: price or 0 for item, price in recent.items()})
    return Counter(usual_prices.of_items(itemdefids)) | fetched


def is_bad_trade(*, got: int, gave: int) -> bool:
    return got <= gave * BAD_SHARE


def loser_of(sale: Sale) -> int:
    return sale.seller_id if sale.price < (sale.usual_price or 0) else sale.buyer_id


def cents_lost(sale: Sale) -> int:
    return abs(sale.price - (sale.usual_price or 0)) * sale.quantity
