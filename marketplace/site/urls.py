from django.urls import include, path

from marketplace.site import themes

urlpatterns = [
    path("", include("marketplace.site.market.urls")),
    path("my/", include("marketplace.site.account.urls")),
    path("", include("marketplace.site.sign_in.urls")),
    path("", include("marketplace.site.store.urls")),
    path("theme/", themes.choose, name="theme"),
]
