"""An item or a currency minted far faster than usual: a surge, as the economy page shows it."""

from collections.abc import Iterator
from datetime import UTC, datetime, time

from economy.base import clock
from economy.base.money import format_cents
from economy.catalog.models import Currency, ItemDef
from marketplace.support.alerts.findings import Finding, Rule
from offers.statistics import flows, surges
from offers.statistics.models import DailyFlow, Sort


def find() -> Iterator[Finding]:
    for surge in surges.find():
        if not DailyFlow.objects.filter(day__lt=surge.day).exists():
            continue  # on a game's first day, nothing is usual
        sort, pk = surge.subject
        is_item = sort == Sort.ITEM
        name = (ItemDef.objects.get(pk=pk) if is_item else Currency.objects.get(pk=pk)).name
        count = format_cents if surge.subject == flows.CREDIT else "{:,}".format
        yield Finding(
            Rule.MINTING,
            subject=f"{sort} {pk}",
            summary=f"{count(surge.units)} of {name} were minted in a day, where a busy day has "
            f"{count(surge.usual_units)}. The largest cause: {flows.CAUSES[surge.cause]}.",
            cents_at_stake=surge.worth,
            start=datetime.combine(surge.day, time.min, UTC),
            end=min(datetime.combine(surge.day, time.max, UTC), clock.now()),
            posting_ids=[],
            itemdefid=pk if is_item else None,
            currency=None if is_item else pk,
        )
