from django import template

register = template.Library()


@register.filter
def in_currency(hundredths: int, currency: str) -> str:
    return f"{hundredths // 100:,}.{hundredths % 100:02} {currency}"
