"""Which items in one act of a player's are far off their usual price, and worth asking about."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from offers.models import Sale
from offers.protection import guard, usual_prices
from offers.sales import Receipt


class Deal(NamedTuple):
    price: int
    units: int
    is_done: bool  # sold at once; otherwise it waits as a listing, an offer or a buy order


class FarOff(NamedTuple):
    itemdefid: int
    usual_price: int
    deals: list[Deal]
    cents: int  # by which it is off, at the price named or at those paid
    is_too_low: bool
    is_held: bool


class Part(NamedTuple):
    """What an act did at one of the prices that it named."""

    price: int
    receipts: Sequence[Receipt]
    waiting: Mapping[int, int]  # the units of each item that are left at it


def find(parts: Sequence[Part]) -> list[FarOff]:
    """Call once the act is done and before it is committed. The furthest off comes first.

    Slight ones add up across the act's parts.
    """
    sale_ids = [each.sale_id for part in parts for each in part.receipts]
    sales = {sale.pk: sale for sale in Sale.objects.filter(pk__in=sale_ids).order_by("pk")}
    # As it stood before this act's own sales.
    usual = {sale.itemdef_id: sale.usual_price for sale in reversed(sales.values())}
    usual |= usual_prices.of_items({item for part in parts for item in part.waiting} - usual.keys())
    found = []
    for price, receipts, waiting in parts:
        own = [sales[each.sale_id] for each in receipts]
        items = {sale.itemdef_id for sale in own} | {item for item in waiting if waiting[item]}
        found += [
            _weigh(item, usual_price, price, own, waiting.get(item, 0))
            for item in items
            if (usual_price := usual.get(item))
        ]
    large = [each for each in found if each.is_held or guard.is_enough_to_hold(each.cents)]
    small = [each for each in found if each.cents and each not in large]
    if guard.is_enough_to_hold(sum(each.cents for each in small)):
        large += small
    return sorted(large, key=lambda each: (-each.cents, each.itemdefid))


def _weigh(item: int, usual_price: int, price: int, sales: list[Sale], waiting: int) -> FarOff:
    def off(price: int, units: int) -> int:
        return guard.cents_off(price=price, quantity=units, usual_price=usual_price)

    own = [sale for sale in sales if sale.itemdef_id == item]
    sold = Counter[int]()
    for sale in own:
        sold[sale.price] += sale.quantity
    deals = [Deal(each, units, is_done=True) for each, units in sold.items()]
    if waiting:
        deals.append(Deal(price, waiting, is_done=False))
    as_named = (off(price, sum(deal.units for deal in deals)), price)
    worst = max(deals, key=lambda deal: off(deal.price, deal.units))
    as_paid = (sum(off(deal.price, deal.units) for deal in deals), worst.price)
    cents, far_price = max(as_named, as_paid)
    is_held = any(sale.is_unusual for sale in own)
    return FarOff(item, usual_price, deals, cents, far_price < usual_price, is_held)
