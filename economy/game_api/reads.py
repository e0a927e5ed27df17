"""The methods that change nothing."""

from datetime import datetime, timedelta

from django.db.models import Q

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.base.parsing import UINT32_MAX
from economy.base.sql import Statement
from economy.base.wire import Parameters
from economy.catalog import grammars, prices
from economy.catalog.models import ItemDef
from economy.game_api.arguments import read_itemdefids
from economy.game_api.rows import Answer, item_answer, itemdef_answer
from economy.inventory import stacks
from economy.ledger import assets
from economy.ledger.models import Asset
from economy.steam import currencies
from economy.steam.currencies import SteamCurrency

_HELD = Statement(
    "held_items",
    f"""SELECT {assets.COLUMNS} FROM ledger_asset AS asset
        WHERE owner_id = %(steamid)s AND quantity > 0 ORDER BY id""",
    row=Asset,
)


class _WholeCatalog:
    """The one reply that is dear enough to keep, for the callers that allow a stale one."""

    def __init__(self) -> None:
        self._kept: tuple[datetime, Answer] | None = None

    def answer(self, max_age: timedelta) -> Answer:
        now, kept = clock.now(), self._kept
        if kept is None or not timedelta() <= now - kept[0] <= max_age:
            self._kept = kept = now, _find_itemdefs(Q())
        return kept[1]


_whole_catalog = _WholeCatalog()


def get_inventory(parameters: Parameters) -> Answer:
    return item_answer(_HELD.run(steamid=parameters.steamid()))


def get_quantity(parameters: Parameters) -> Answer:
    units = stacks.count_units(
        steamid=parameters.steamid(),
        itemdefids=read_itemdefids(parameters),
        force=parameters.flag("force"),
    )
    return {
        "quantity": sum(units.values()),
        "quantities": [{"itemdefid": str(pk), "quantity": count} for pk, count in units.items()],
    }


def get_item_defs(parameters: Parameters) -> Answer:
    wanted = Q()
    if itemdefids := parameters.integers("itemdefids"):
        wanted |= Q(pk__in=itemdefids)
    if workshopids := parameters.integers("workshopids"):
        wanted |= Q(properties__workshopid__in=workshopids)
    if "modifiedsince" in parameters:
        wanted &= Q(modified_at__gte=_read_instant(parameters, "modifiedsince"))
    max_age = timedelta(seconds=parameters.integer("cache_max_age_seconds", 0, most=UINT32_MAX))
    return _whole_catalog.answer(max_age) if max_age and not wanted else _find_itemdefs(wanted)


def get_price_sheet(parameters: Parameters) -> Answer:
    currency = _read_currency(parameters)
    rows = [
        _price_row(item.itemdef, item.prices[currency.code])
        for item in prices.store_prices()
        if currency.code in item.prices
    ]
    return {"ecurrency": currency.number, "currency_code": currency.code, "prices": rows}


def _find_itemdefs(wanted: Q) -> Answer:
    return itemdef_answer(ItemDef.objects.filter(wanted).order_by("pk"))


def _read_instant(parameters: Parameters, name: str) -> datetime:
    try:
        return grammars.parse_instant(parameters.text(name))
    except grammars.GrammarError:
        raise InvalidInput(f"{name} must be a UTC time such as 20140808T010203Z") from None


def _read_currency(parameters: Parameters) -> SteamCurrency:
    if number := parameters.integer("ecurrency", 0):
        currency = currencies.BY_NUMBER.get(number)
    else:
        currency = currencies.BY_CODE.get(parameters.text("currency_code", "USD").upper())
    if currency is None:
        raise InvalidInput("ecurrency or currency_code must name one of Steam's currencies")
    return currency


def _price_row(itemdef: ItemDef, price: prices.Price) -> dict[str, object]:
    row: dict[str, object] = {"itemdefid": str(itemdef.pk), "price": price.amount}
    if price.sale_ends_at:
        row["original_price"] = price.original
        row["sale_ends"] = grammars.format_instant(price.sale_ends_at)
    return row
