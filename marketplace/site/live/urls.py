from django.urls import path

from marketplace.site.live import views

urlpatterns = [
    path("live", views.poll, name="live"),
    path("frame/", views.frame, name="frame"),
]
