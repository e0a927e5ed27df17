from django.urls import path

from marketplace.site.store import crates, paying, shelves

urlpatterns = [
    path("store/", shelves.show, name="store"),
    path("crates/<int:itemdefid>/", crates.show, name="crate"),
    path("store/buy/<int:itemid>/", paying.buy, name="store_buy"),
    path("store/orders/<int:orderid>/", paying.show, name="store_order"),
    path("store/orders/<int:orderid>/pay/", paying.pay, name="store_pay"),
    path("store/orders/<int:orderid>/return/", paying.come_back, name="store_return"),
]
