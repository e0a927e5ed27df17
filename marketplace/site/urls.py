from django.urls import include, path

from marketplace.site import themes
from marketplace.site.locales import choosing

urlpatterns = [
    path("", include("marketplace.site.market.urls")),
    path("my/", include("marketplace.site.account.urls")),
    path("my/cart/", include("marketplace.site.cart.urls")),
    path("my/cases/", include("marketplace.site.reports.urls")),
    path("my/privacy/", include("marketplace.site.privacy.urls")),
    path("", include("marketplace.site.terms.urls")),
    path("my/security/", include("marketplace.site.security.urls")),
    path("", include("marketplace.site.sign_in.urls")),
    path("", include("marketplace.site.store.urls")),
    path("", include("marketplace.site.live.urls")),
    path("", include("marketplace.site.crawlers.urls")),
    path("theme/", themes.choose, name="theme"),
    path("language/", choosing.choose_language, name="language"),
]
