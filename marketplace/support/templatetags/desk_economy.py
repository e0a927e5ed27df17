"""How the economy pages write their figures: `{% load desk_economy %}`."""

from django import template

from marketplace.support.economy import rows
from offers.statistics.flows import Subject

register = template.Library()


@register.filter
def amount_of(amount: int, subject: Subject) -> str:
    return rows.unit_of(subject).exact(amount)


@register.filter
def percent(change: float | None) -> str:
    return "" if change is None else f"{change:+,.1f}%"
