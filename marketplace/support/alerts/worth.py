"""What an item is worth, to a rule that must put a figure on it."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime

from offers.protection import usual_prices


def of_items(itemdefids: Collection[int], *, before: datetime) -> Counter[int]:
    """The usual price; or else what it fetched before the time in question; or else nothing."""
    if not itemdefids:
        return Counter()
    prices = usual_prices.of_items(itemdefids)
    if unpriced := set(itemdefids) - set(prices):
        recent = usual_prices.recent_prices(unpriced, before=before)
        prices |= {item: price for item, price in recent.items() if price}
    return Counter(prices)
