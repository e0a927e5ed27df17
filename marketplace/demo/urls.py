from django.urls import include, path

urlpatterns = [path("stand-in/", include("marketplace.demo.stand_in.urls"))]
