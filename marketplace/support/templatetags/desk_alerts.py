from typing import Any

from django import template

from economy.ledger.models import Case, Posting
from marketplace.support import timeline
from marketplace.support.alerts import findings, remedies

register = template.Library()


@register.inclusion_tag("support/parts/alert.html", takes_context=True)
def alert_evidence(context: template.Context, case: Case) -> dict[str, Any]:
    postings = Posting.objects.filter(pk__in=case.details["postings"]).order_by("pk")
    start, end = findings.window_of(case)
    may = context["may"]
    every = [] if case.closed_at else remedies.of(case)
    allowed = [each for each in every if may["supervise"] or not each.needs_supervisor]
    return {
        "may": may,
        "start": start,
        "end": end,
        "advice": remedies.ADVICE[case.details["rule"]],
        "remedies": allowed,
        "needs_supervisor": allowed != every,
        "events": timeline.events_of(list(postings)),
        "is_cut_short": len(case.details["postings"]) == findings.MOST_POSTINGS_KEPT,
    }
