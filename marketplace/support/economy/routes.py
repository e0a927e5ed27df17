from collections.abc import Callable
from functools import partial

from django.http import HttpResponse

from marketplace.support.economy import exports, pages
from offers.statistics.models import Sort

PAGES: list[tuple[str, Callable[..., HttpResponse], str]] = [
    ("economy/", pages.show, "economy"),
    ("economy/days.csv", exports.days, "economy_days"),
    ("economy/causes.csv", exports.causes, "economy_causes"),
    ("economy/items.csv", exports.items, "economy_items"),
    *(
        (f"economy/{sort}/<int:pk>{ending}", partial(view, sort=sort), f"economy_{sort}{suffix}")
        for sort in Sort.values
        for ending, view, suffix in (
            ("/", pages.show_subject, ""),
            (".csv", exports.one_subject, "_csv"),
        )
    ),
]
