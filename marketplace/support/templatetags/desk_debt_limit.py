"""What the desk's pages say of new debt before it is made."""

from typing import Any

from django import template
from django.utils.html import format_html

from economy.base.errors import Refusal
from economy.base.money import format_cents
from economy.ledger import actors
from economy.ledger.debt_limit import allowances
from economy.store import take_backs
from economy.store.models import OrderLine

register = template.Library()


@register.simple_tag(takes_context=True)
def passes_debt_limit(context: template.Context, cents: int) -> bool:
    left = _left(context, cents)
    return left is not None and cents > left


@register.simple_tag(takes_context=True)
def debt_notice(context: template.Context, cents: int) -> str:
    left = _left(context, cents)
    if left is None or cents <= left:
        return ""
    return format_html(
        '<p class="notice warn">This makes {} of debt, and {} is left of your limit for 24 hours, '
        "so it needs a supervisor.</p>",
        format_cents(cents),
        format_cents(left),
    )


@register.simple_tag
def rehearse_order(orderid: int) -> dict[str, Any]:
    """What a refund or a take-back would do now, or what stops it."""
    try:
        taken = take_backs.preview(orderid)
    except Refusal as refusal:
        return {"obstacle": str(refusal)}
    lines = OrderLine.objects.filter(order=orderid)
    return {"taken": taken, "goods_out": [line for line in lines if line.has_goods_out]}


def _left(context: template.Context, cents: int) -> int | None:
    """None where the limit has no say."""
    if not cents or context["may"]["supervise"] or not context["may"]["act"]:
        return None
    return max(0, allowances.left(actors.agent(context["user"].username)))
