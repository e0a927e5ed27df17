import re

from django.urls import URLPattern, re_path

from offers.api import views
from offers.api.routes import account, inventory, offers

# A path is matched in this order: the busiest first, and a fixed word before a parameter.
ROUTES = [*offers.routes, *account.routes, *inventory.routes]


def _pattern(path: str) -> str:
    return "^" + re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", path[1:]) + "/?$"


urlpatterns: list[URLPattern] = [
    *(re_path(_pattern(path), views.view_for(route)) for route in ROUTES for path in route.paths),
    re_path(r"^(?:offers|user|item|inventory)(?:/|$)", views.no_such_route),
]
