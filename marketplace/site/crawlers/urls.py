from django.contrib.sitemaps import views
from django.urls import path

from marketplace.site.crawlers import robots, sitemaps

_SITEMAPS = {"sitemaps": sitemaps.SECTIONS}

urlpatterns = [
    path("robots.txt", robots.show),
    path(
        "sitemap.xml",
        views.index,
        {**_SITEMAPS, "sitemap_url_name": "sitemap_section"},
        name="sitemap",
    ),
    path("sitemap-<slug:section>.xml", views.sitemap, _SITEMAPS, name="sitemap_section"),
]
