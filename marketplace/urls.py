from django.conf import settings
from django.urls import include, path

from marketplace import health

urlpatterns = [
    path("", include("economy.callbacks.urls")),
    path("", include("offers.api.urls")),
    path("", include("economy.game_api.urls")),
    path("healthz", health.report),
    path("healthz/", health.report),
    path("admin/", include("marketplace.support.urls")),
    path("", include("marketplace.site.urls")),
]
if settings.DEMO:
    urlpatterns.append(path("", include("marketplace.demo.urls")))
