import re

from django.urls import URLPattern, re_path

from offers.api import docs, views
from offers.api.routes import (
    account,
    bids,
    cart,
    feed,
    haggling,
    histories,
    inventory,
    market,
    offers,
    overviews,
    price_list,
    prices,
    trades,
    watchlist,
)

# A path is matched in this order: the busiest first, and a fixed word before a parameter.
ROUTES = [
    route
    for each in (
        offers,
        feed,
        account,
        inventory,
        market,
        prices,
        bids,
        histories,
        cart,
        overviews,
        price_list,
        trades,
        haggling,
        watchlist,
    )
    for route in each.routes
]


def _pattern(path: str) -> str:
    return "^" + re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", path[1:]) + "/?$"


urlpatterns: list[URLPattern] = [
    *(re_path(_pattern(path), views.view_for(route)) for route in ROUTES for path in route.paths),
    re_path(r"^payment/[^/]+/?$", views.no_such_provider),
    re_path(
        r"^(?:offers|user|item|inventory|cart|payment|trades?|deposit|ws|feed)(?:/|$)",
        views.no_such_route,
    ),
    re_path(r"^api/schema/?$", docs.schema, name="api_schema"),
    re_path(r"^api/docs/?$", docs.page, name="api_docs"),
]
