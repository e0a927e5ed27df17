"""The price chart's points and table. A template's loops would double the page's time."""

from datetime import date
from functools import lru_cache
from html import escape

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from economy.base.numbers import format_money, format_number
from marketplace.site.locales.times import format_day
from marketplace.site.market.charts import Chart
from offers.price_history import Period

register = template.Library()


@register.simple_tag
def chart_points(chart: Chart) -> SafeString:
    reading = (
        _("Week of %(day)s: %(units)s sold at %(price)s")
        if chart.is_weekly
        else _("%(day)s: %(units)s sold at %(price)s")
    )
    language, width = get_language(), chart.slot_width
    return SafeString(
        "".join(
            f'<g><rect class="bar" x="{left}%" y="{top}%" width="{width}%" height="{height}%"/>'
            f'<rect class="slot" x="{left}%" y="10%" width="{width}%" height="80%"/>'
            f'<circle cx="{x}%" cy="{y}%" r="4"/>'
            f'<text class="reading" y="12">{escape(reading) % _words(period, language)}</text></g>'
            for period, left, x, y, top, height in chart.points
        )
    )


@register.simple_tag
def chart_rows(chart: Chart) -> SafeString:
    row = (
        '<tr><td>%(full_day)s</td><td class="number">%(units)s</td>'
        '<td class="number">%(price)s</td></tr>'
    )
    language = get_language()
    return SafeString("".join(row % _words(each.period, language) for each in chart.points[::-1]))


def _words(period: Period, language: str | None) -> dict[str, str]:
    day, full_day = _day(period.day, language)
    units, price = _number(period.units, language), _money(period.average_price, language)
    return {"day": day, "full_day": full_day, "units": units, "price": price}


# Each takes the page's language only so that it is remembered apart.
@lru_cache(4096)
def _day(day: date, language: str | None) -> tuple[str, str]:
    return escape(format_day(day)), escape(format_day(day, with_year=True))


@lru_cache(4096)
def _number(units: int, language: str | None) -> str:
    return format_number(units)


@lru_cache(4096)
def _money(cents: int, language: str | None) -> str:
    return escape(format_money(cents))
