from django.urls import include, path

from marketplace.site.account import (
    api_keys,
    buy_orders,
    inventory,
    notifications,
    offers,
    pricing,
    wallet,
)

urlpatterns = [
    path("inventory/", inventory.show, name="inventory"),
    path("inventory/list", inventory.list_assets, name="list_assets"),
    path("inventory/unlist", inventory.unlist_assets, name="unlist_assets"),
    path("inventory/choose", pricing.choose, name="choose_to_price"),
    path("inventory/prices/", pricing.preview, name="price_preview"),
    path("inventory/prices/total", pricing.total, name="price_total"),
    path("inventory/prices/apply", pricing.apply, name="list_at_prices"),
    path("offers/", offers.show, {"is_sent": False}, name="offers"),
    path("offers/sent/", offers.show, {"is_sent": True}, name="sent_offers"),
    path("offers/<int:offer_id>/accept", offers.accept, name="accept_offer"),
    path("offers/<int:offer_id>/decline", offers.decline, name="decline_offer"),
    path("offers/<int:offer_id>/remove", offers.remove, name="remove_offer"),
    path("offers/", include("marketplace.site.haggling.urls")),
    path("watchlist/", include("marketplace.site.watchlist.urls")),
    path("buy-orders/", buy_orders.show, name="buy_orders"),
    path("wallet/", wallet.show, name="wallet"),
    path("wallet/statement.csv", wallet.export, name="statement"),
    path("notifications/", notifications.show, name="notifications"),
    path("api-keys/", api_keys.show, name="api_keys"),
    path("api-keys/new", api_keys.issue, name="issue_api_key"),
    path("api-keys/<int:key_id>/revoke", api_keys.revoke, name="revoke_api_key"),
]
