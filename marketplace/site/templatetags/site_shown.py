"""The hidden fields in which a form carries what its page showed: `{% load site_shown %}`."""

from django import template
from django.utils.html import format_html

from economy.ledger.models import Asset
from marketplace.site import shown
from offers.models import BuyOrder, Listing
from offers.selling.groups import Group
from offers.stale_forms.shown import Shown

register = template.Library()


@register.simple_tag
def shown_stack(asset: Asset, listing: Listing | None) -> str:
    return _hidden(shown.stack_field(asset.pk), Shown.of_stack(asset, listing))


@register.simple_tag
def shown_group(group: Group) -> str:
    stacks = ",".join(str(each.shown) for each in group.members)
    return _hidden(shown.stack_field(group.asset.pk), stacks)


@register.filter
def stack_ids(group: Group) -> str:
    """The value of a form's `asset` field."""
    return ",".join(str(each.asset.pk) for each in group.members)


@register.simple_tag
def shown_order(order: BuyOrder) -> str:
    return _hidden(shown.ORDER_FIELD, Shown.of_order(order))


def _hidden(name: str, value: Shown | str) -> str:
    return format_html('<input type="hidden" name="{}" value="{}">', name, value)
