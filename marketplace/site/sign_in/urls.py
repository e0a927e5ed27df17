from django.urls import path

from marketplace.site.sign_in import views

urlpatterns = [
    path("sign-in/", views.start, name="sign_in"),
    path("sign-in/return/", views.finish, name="sign_in_return"),
    path("sign-out/", views.sign_out, name="sign_out"),
]
