from django.urls import include, path

from marketplace.site import themes

urlpatterns = [
    path("", include("marketplace.site.sign_in.urls")),
    path("theme/", themes.choose, name="theme"),
]
