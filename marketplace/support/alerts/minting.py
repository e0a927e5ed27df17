"""An item or a currency minted far faster than usual: a surge, as the economy page shows it."""

from collections.abc import Iterator
from datetime import UTC, datetime, time

from django.db.models import Max, Q

from economy.base import clock
from economy.base.money import format_cents
from economy.catalog.models import Currency, ItemDef
from economy.ledger.holders import Account
from economy.ledger.models import Move, Posting
from marketplace.support.alerts.findings import MOST_POSTINGS_KEPT, Finding, Rule
from offers.statistics import flows, surges
from offers.statistics.models import DailyFlow, Sort

# Moves have no index by item, so each sweep looks for evidence among this many of the newest.
POSTINGS_SEARCHED = 5000


def find() -> Iterator[Finding]:
    for surge in surges.find():
        if not DailyFlow.objects.filter(day__lt=surge.day).exists():
            continue  # on a game's first day, nothing is usual
        sort, pk = surge.subject
        is_item = sort == Sort.ITEM
        name = (ItemDef.objects.get(pk=pk) if is_item else Currency.objects.get(pk=pk)).name
        count = format_cents if surge.subject == flows.CREDIT else "{:,}".format
        start = datetime.combine(surge.day, time.min, UTC)
        end = min(datetime.combine(surge.day, time.max, UTC), clock.now())
        usually = (
            f"a busy day has {count(surge.usual_units)}" if surge.usual_units else "none is usual"
        )
        yield Finding(
            Rule.MINTING,
            subject=f"{sort} {pk}",
            summary=f"{count(surge.units)} of {name} were minted in a day, where {usually}. "
            f"The largest cause: {flows.CAUSES[surge.cause]}.",
            cents_at_stake=surge.worth,
            start=start,
            end=end,
            posting_ids=_largest_mints(Q(itemdef=pk) if is_item else Q(currency=pk), start, end),
            itemdefid=pk if is_item else None,
            currency=None if is_item else pk,
            cause=surge.cause,
        )


def _largest_mints(what: Q, start: datetime, end: datetime) -> list[int]:
    newest = Posting.objects.aggregate(pk=Max("pk", default=0))["pk"]
    mints = Move.objects.filter(
        what,
        posting__gt=newest - POSTINGS_SEARCHED,
        source_account=Account.MINT,
        created_at__range=(start, end),
    )
    largest = mints.order_by("-amount", "posting_id").values_list("posting_id", flat=True)
    return list(dict.fromkeys(largest[:MOST_POSTINGS_KEPT]))
