"""What a player's items are worth, and what the player paid for them."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Sum

from economy.base.sql import Statement
from economy.ledger.models import Asset, Kind
from offers import market_items
from offers.protection import usual_prices
from offers.selling.groups import Group


class _Purchase(NamedTuple):
    id: int
    price: int
    quantity: int


# A stack that was split off was paid for with the stack that it came from. A bundle's price is
# not shared out among its parts.
_PURCHASES = Statement(
    "purchases_of_stacks",
    f"""WITH RECURSIVE source (id, parent_id, posting_id, itemdef_id) AS (
            SELECT id, parent_id, posting_id, itemdef_id FROM ledger_asset
            WHERE id = ANY (%(ids)s::numeric[])
            UNION ALL
            SELECT source.id, parent.parent_id, parent.posting_id, source.itemdef_id FROM source
            JOIN ledger_posting AS posting ON posting.id = posting_id AND kind = '{Kind.SPLIT}'
            JOIN ledger_asset AS parent ON parent.id = source.parent_id
        )
        SELECT source.id, price, quantity FROM source JOIN offers_sale USING (posting_id)
        UNION ALL
        SELECT source.id, worth / quantity, quantity FROM source JOIN store_orderline AS line
            ON delivery_id = posting_id AND line.itemdef_id = source.itemdef_id AND worth > 0""",
    row=_Purchase,
)


class Worth(NamedTuple):
    cents: int
    unpriced_units: int  # tradable, but with too few sales for a usual price


class Paid(NamedTuple):
    """For those units of a group that were bought. Prices are for one."""

    units: int
    least: int
    most: int


def of_inventory(steamid: int) -> Worth:
    """At usual prices, before the fee. What can never be sold here is worth nothing."""
    held = Asset.objects.held_by(steamid).filter(market_items.OF_ONE, is_sandbox=False)
    units = dict(held.values_list("itemdef").annotate(Sum("quantity")))
    prices = usual_prices.of_items(units)
    return Worth(
        sum(price * units[item] for item, price in prices.items()),
        sum(count for item, count in units.items() if item not in prices),
    )


def paid_for(groups: Sequence[Group]) -> list[Paid | None]:
    """On the market or in the store. None for a group of which nothing was bought."""
    stacks = [
        [each.asset for each in group.members if not each.asset.is_sandbox] for group in groups
    ]
    bought = {row.id: row for row in _PURCHASES.run(ids=[a.pk for s in stacks for a in s])}

    def add_up(assets: list[Asset]) -> Paid | None:
        rows = [(bought[each.pk], each.quantity) for each in assets if each.pk in bought]
        prices = [row.price for row, _ in rows]
        units = sum(min(row.quantity, held) for row, held in rows)
        return Paid(units, min(prices), max(prices)) if rows else None

    return [add_up(each) for each in stacks]
