from django.urls import path

from marketplace.site.watchlist import views

urlpatterns = [
    path("", views.show, name="watchlist"),
    path("<int:itemdefid>/watch", views.watch, name="watch"),
    path("<int:itemdefid>/unwatch", views.unwatch, name="unwatch"),
]
