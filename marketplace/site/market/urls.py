from django.urls import path

from marketplace.site.market import browsing, buying, item, seller, sums

urlpatterns = [
    path("", browsing.show, name="market"),
    path("market/<int:itemdefid>", item.show, name="item"),
    path("market/<int:itemdefid>/order", buying.place_order, name="place_order"),
    path("market/<int:itemdefid>/order/change", buying.change_order, name="change_order"),
    path("market/<int:itemdefid>/order/cancel", buying.cancel_order, name="cancel_order"),
    path("market/sellers/<int:steamid>", seller.show, name="seller"),
    path("market/listings/<int:asset_id>/buy", buying.buy, name="buy"),
    path("market/listings/<int:asset_id>/offer", buying.make_offer, name="make_offer"),
    path("market/sums/buying", sums.show, {"is_selling": False}, name="buying_sums"),
    path("market/sums/selling", sums.show, {"is_selling": True}, name="selling_sums"),
]
