from django.urls import path

from economy.game_clients import overlay_links
from marketplace.site.sign_in import from_game, views

urlpatterns = [
    path("sign-in/", views.start, name="sign_in"),
    path("sign-in/return/", views.finish, name="sign_in_return"),
    path(overlay_links.PATH, from_game.open_link, name="sign_in_from_game"),
    path("sign-out/", views.sign_out, name="sign_out"),
]
