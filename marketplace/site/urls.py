from django.urls import include, path
from django.views.generic import RedirectView

from marketplace.site import themes

urlpatterns = [
    path("", include("marketplace.site.market.urls")),
    path("my/", include("marketplace.site.account.urls")),
    path("", include("marketplace.site.sign_in.urls")),
    path("store/", RedirectView.as_view(pattern_name="market"), name="store"),
    path("theme/", themes.choose, name="theme"),
]
