from django.urls import path

from marketplace.site.cart import views

urlpatterns = [
    path("", views.show, name="cart"),
    path("listings/<int:asset_id>/add", views.add, name="add_to_cart"),
    path("items/<int:itemdefid>/cheapest", views.add_cheapest, name="add_cheapest_to_cart"),
    path("remove", views.remove, name="remove_from_cart"),
    path("update", views.update, name="update_cart"),
    path("checkout", views.check_out, name="check_out"),
]
