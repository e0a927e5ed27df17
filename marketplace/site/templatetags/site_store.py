"""Orders, and credit in a player's own money: `{% load site_store %}`."""

from django import template

from economy.store import wording
from economy.store.models import OrderLine
from marketplace.site.store import estimates

register = template.Library()


@register.simple_tag(takes_context=True)
def about(context: template.Context, cents: int) -> str:
    return estimates.about(context["request"], cents)


@register.filter
def line_name(line: OrderLine) -> str:
    """Its `description` is in the language that it was ordered in."""
    if line.itemdef:
        return line.itemdef.shown_name
    return wording.name_credit(line.worth // line.quantity)
