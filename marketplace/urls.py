from django.conf import settings
from django.urls import include, path, re_path

from marketplace.operations import failures, health, metrics
from marketplace.operations.doctor import proxy

handler500 = failures.server_error
urlpatterns = [
    path("", include("economy.callbacks.urls")),
    path("", include("offers.api.urls")),
    path("", include("economy.game_api.urls")),
    re_path(r"^healthz/?$", health.report),
    path("healthz/proxy", proxy.echo),
    re_path(r"^metrics/?$", metrics.report),
    path("admin/", include("marketplace.support.urls")),
    path("", include("marketplace.site.urls")),
]
if settings.DEMO:
    urlpatterns += [
        path("", include("marketplace.demo.art")),
        path("", include("marketplace.demo.urls")),
    ]
