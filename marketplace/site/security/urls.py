from django.urls import path

from marketplace.site.security import views

urlpatterns = [
    path("", views.show, name="security"),
    path("sign-out", views.sign_out_everywhere, name="sign_out_everywhere"),
]
