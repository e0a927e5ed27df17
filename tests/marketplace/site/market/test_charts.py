from datetime import date, timedelta

import pytest

from marketplace.site.market import charts
from offers.price_history import Period

TODAY = date(2027, 1, 31)


def draw(prices, step_days=1):
    days = (TODAY - timedelta(step_days * back) for back in reversed(range(len(prices))))
    periods = [Period(day, 2, 2 * price) for day, price in zip(days, prices, strict=True)]
    return charts.draw(periods, today=TODAY, step_days=step_days)


@pytest.mark.parametrize("prices", [[0], [1], [500] * 3, [1, 5_000_000], range(99, 190)])
def test_every_point_lies_between_the_price_lines(prices):
    for chart in (draw(prices), draw(prices, step_days=7)):
        assert 2 <= len(chart.price_lines) <= charts.MOST_PRICE_STEPS + 1
        assert all(0 < point.x < 100 for point in chart.points)
        assert all(charts.PRICES_TOP <= each.y <= charts.PRICES_BOTTOM for each in chart.points)


def test_prices_are_round_and_dearer_is_higher():
    chart = draw([523, 798, 600])
    assert [line.price for line in chart.price_lines] == [500, 600, 700, 800]
    assert chart.points[1].y < chart.points[2].y == chart.price_lines[1].y < chart.points[0].y


def test_days_without_sales_keep_their_room():
    periods = [Period(TODAY - timedelta(back), 1, 100) for back in (9, 8, 4)]
    assert [each.x for each in charts.draw(periods, today=TODAY, step_days=1).points] == [5, 15, 55]
