"""What has happened since the last sweep. A rule looks only at the accounts and items in it."""

from datetime import datetime, timedelta
from typing import NamedTuple

from economy.ledger.models import Posting
from offers.models import Sale

BATCH_SIZE = 2000  # postings
HOUR = timedelta(hours=1)


class News(NamedTuple):
    """A run of postings that were made close together."""

    first_id: int
    last_id: int
    start: datetime
    end: datetime
    sales: list[Sale]  # those that stand


def last_id_before(moment: datetime, *, since_id: int) -> int:
    """Walks back from the newest posting, as far as `moment` or `since_id`."""
    older = Posting.objects.filter(pk__gt=since_id, created_at__lt=moment).order_by("-pk")
    return older.values_list("pk", flat=True).first() or since_id


def after(posting_id: int, *, span: timedelta) -> News | None:
    """The next postings, as far as they were made within `span` of each other."""
    later = Posting.objects.filter(pk__gt=posting_id).order_by("pk")
    rows = list(later.values_list("pk", "created_at")[:BATCH_SIZE])
    if not rows:
        return None
    first_id, start = last_id, end = rows[0]
    for pk, created_at in rows:
        if max(end, created_at) - min(start, created_at) > span:
            break
        last_id, start, end = pk, min(start, created_at), max(end, created_at)
    sales = Sale.objects.filter(pk__gte=first_id, pk__lte=last_id, reversal=None).order_by("pk")
    return News(first_id, last_id, start, end, list(sales))
