"""Pages of the queue, which is in order of the value at stake and then newest first."""

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from economy.base.parsing import parse_int
from economy.ledger.models import Case
from marketplace.support.pages.common import PAGE_SIZE, Listed, first_rows


def page_of(request: HttpRequest, cases: QuerySet[Case]) -> Listed:
    """`before` names the previous page's last case. If none follows it, this is the last page."""
    if "before" not in request.GET:
        return first_rows(cases, PAGE_SIZE)
    if last := Case.objects.filter(pk=parse_int(request.GET["before"], "before")).first():
        cents = last.cents_at_stake
        rest = cases.filter(Q(cents_at_stake__lt=cents) | Q(cents_at_stake=cents, pk__lt=last.pk))
        if (page := first_rows(rest, PAGE_SIZE)).rows:
            return page
    return Listed(list(cases.reverse()[:PAGE_SIZE])[::-1], None)
