"""What Steam shows a player about their purchase, in the active language."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from django.utils import dateformat, translation
from django.utils.translation import gettext, gettext_noop

from economy.base.numbers import format_money
from economy.store.fates import Fate, State

# Translators: a date, in the format letters of Django's `date` filter.
_DATE_FORMAT = gettext_noop("F jS, Y")
_SENTENCES = {
    State.IN_INVENTORY: gettext_noop("In your inventory"),
    State.IN_WALLET: gettext_noop("In your wallet"),
    State.UNDELIVERED: gettext_noop("Not delivered yet"),
    State.TEST_CREDIT: gettext_noop("A test purchase, for which no credit is given"),
    State.REMOVED: gettext_noop("Removed by support on %(date)s"),
    State.CONSUMED: gettext_noop("Consumed on %(date)s"),
    State.CRAFTED: gettext_noop("Used to craft another item on %(date)s"),
    State.MODIFIED: gettext_noop("Modified on %(date)s"),
    State.SOLD: gettext_noop("Sold to another player on %(date)s"),
    State.SOLD_ON_STEAM: gettext_noop("Sold on the Steam Community Market on %(date)s"),
    State.TRADED: gettext_noop("Traded to another player on %(date)s"),
    State.LISTED_ON_STEAM: gettext_noop("Listed on the Steam Community Market on %(date)s"),
    State.IN_TRADE: gettext_noop("In a Steam trade since %(date)s"),
    State.SPENT: gettext_noop("Spent, in whole or in part, on %(date)s"),
    State.REFUNDED: gettext_noop("Refunded on %(date)s"),
    State.CHARGED_BACK: gettext_noop("Taken back on %(date)s, after the payment was reversed"),
}


def describe(fates: Sequence[Fate]) -> str:
    """One sentence or, where units went different ways, one for each way with its count."""
    counts = Counter[str]()
    for fate in fates:
        counts[gettext(_SENTENCES[fate.state]) % {"date": _date(fate.since)}] += fate.quantity
    if len(counts) == 1:
        return next(iter(counts))
    share = gettext("%(state)s (%(count)d of %(total)d)")
    return "; ".join(
        share % {"state": sentence, "count": count, "total": counts.total()}
        for sentence, count in counts.items()
    )


def name_credit(cents: int) -> str:
    return gettext("%(amount)s wallet credit") % {"amount": format_money(cents)}


def _date(moment: datetime | None) -> str:
    """Django names the months in more languages than we have sentences for."""
    if moment is None:
        return ""
    pattern = gettext(_DATE_FORMAT)
    with translation.override("en" if pattern == _DATE_FORMAT else translation.get_language()):
        return dateformat.format(moment.astimezone(UTC), pattern)
