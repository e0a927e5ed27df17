from django.urls import path

from marketplace.support.site import site

urlpatterns = [path("", site.urls)]
