from typing import TypedDict

from django.conf import settings
from django.db.models import OuterRef, Subquery

from economy.base import clock
from economy.base.parsing import UINT32_MAX
from offers import market_items, summaries
from offers.api import fields, items
from offers.api.routing import Call, Routes
from offers.models import Listing

routes = Routes("Prices")


class PriceRow(TypedDict):
    name: str
    craftable: int
    effect: str
    url: str
    assetcount: int
    price: int
    item_id: int
    lastmod: int


@routes.get(
    "/item/prices",
    game=fields.whole("game", "An app id; only ours has items", most=UINT32_MAX, default=None),
    with_unlisted=fields.flag("outofstock", "Also the items that nobody is selling"),
    is_bare=True,
    most_calls=10,
)
def price_list(call: Call, game: int | None, with_unlisted: bool) -> list[PriceRow]:
    """Get every item's lowest price

    A bare array, without the envelope. `assetcount` is the units in its 200 cheapest listings, and
    `price` is 0 if there are none. Prices are live, so `lastmod` is now.
    """
    if game not in (None, settings.STEAM_APP_ID):
        return []
    cheapest = Listing.objects.filter(itemdef=OuterRef("pk"), quantity__gt=0).order_by("price")
    priced = market_items.select().annotate(lowest=Subquery(cheapest.values("price")[:1]))
    found = list((priced if with_unlisted else priced.filter(lowest__isnull=False)).order_by("pk"))
    units = summaries.units_for_sale([each.pk for each in found])
    now = int(clock.now().timestamp())
    rows = []
    for itemdef in found:
        item = items.look_of(itemdef).item
        rows.append(
            PriceRow(
                name=item["name"],
                craftable=item["craftable"],
                effect=item["effect"],
                url=item["url"],
                assetcount=units[itemdef.pk].count,
                price=itemdef.lowest or 0,
                item_id=itemdef.pk,
                lastmod=now,
            )
        )
    return rows
