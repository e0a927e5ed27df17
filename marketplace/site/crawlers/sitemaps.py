from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.sitemaps import Sitemap
from django.urls import reverse

from offers import market_items


class _OfThisSite(Sitemap):
    protocol = urlsplit(settings.SITE_URL).scheme

    def get_domain(self, site: Any = None) -> str:
        return urlsplit(settings.SITE_URL).netloc


class Pages(_OfThisSite):
    def items(self) -> list[str]:
        return ["market", "store"]

    def location(self, item: str) -> str:
        return reverse(item)


class Items(_OfThisSite):
    limit = 1000  # to a file, so that none holds a web thread for long

    def items(self) -> Any:
        return market_items.select().order_by("pk").values_list("pk", flat=True)

    def location(self, item: int) -> str:
        return reverse("item", args=[item])


SECTIONS = {"pages": Pages, "items": Items}
