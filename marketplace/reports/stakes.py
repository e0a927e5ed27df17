"""What a report is worth, in cents, for its place in the desk's queue."""

from datetime import datetime

from django.db.models import Sum

from economy.catalog.models import WALLET
from economy.ledger.holders import Account
from economy.ledger.models import Kind, Move
from offers import summaries
from offers.statements import Line

_WAYS_OUT = (Kind.SALE, Kind.STEAM_ESCROW, Kind.CONSUME, Kind.EXCHANGE)


def of_line(line: Line) -> int:
    """The money that moved, or what the items go for if that is more."""
    items = _worth({line.item.pk: line.quantity}) if line.item else 0
    return max(items, abs(line.change) + line.fee, abs(line.held_change), abs(line.debt_change))


def of_theft(steamid: int, *, start: datetime, end: datetime) -> int:
    """The credit and the items that left the account."""
    gone = Move.objects.filter(
        source_player=steamid,
        source_account__in=(Account.PLAYER, Account.HOLD),
        created_at__range=(start, end),
        posting__kind__in=_WAYS_OUT,
    )
    totals = list(gone.values_list("itemdef", "currency").annotate(Sum("amount")))
    credit = sum(amount for _, currency, amount in totals if currency == WALLET)
    return credit + _worth({item: amount for item, _, amount in totals if item is not None})


def _worth(units_by_item: dict[int, int]) -> int:
    quotes = summaries.quotes(list(units_by_item))
    return sum((quote.suggested_price or 0) * units_by_item[item] for item, quote in quotes.items())
