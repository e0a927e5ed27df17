"""Words that are stored in English for support, in the player's: `{% load site_account %}`."""

import re

from django import template
from django.utils.translation import gettext as _

from economy.base.numbers import format_money
from marketplace.reports.models import Report
from marketplace.site import wording
from offers.statements import Line

register = template.Library()

_LABEL = re.compile(r"^[^:,]+")


@register.filter
def browser_name(stored: str) -> str:
    browser, has_system, system = stored.partition(" on ")
    words = _("%(browser)s on %(system)s") if has_system else "%(browser)s"
    return words % {"browser": _(browser), "system": system}


@register.filter
def case_subject(report: Report) -> str:
    """What the player wrote stays as it is."""
    is_ours = report.is_theft or report.posting_id is not None
    return _LABEL.sub(lambda label: _(label[0]), str(report)) if is_ours else str(report)


@register.filter
def line_subject(line: Line) -> str:
    what = _(line.label)
    if line.item:
        what += f": {wording.units_of(line.quantity or 1, line.item.shown_name)}"
    return f"{what}, {format_money(line.cents)}"
