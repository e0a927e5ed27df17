import atexit
import socket

ASSET_SERVER_KEY = "test-asset-server-key"
INVENTORY_KEY = "test-inventory-key"

# Held but not listened on, so a test that forgets the stand-in is refused here, not at Valve.
_closed_port = socket.socket()
_closed_port.bind(("127.0.0.1", 0))
atexit.register(_closed_port.close)
UNREACHABLE_URL = f"http://127.0.0.1:{_closed_port.getsockname()[1]}"

TEST_SETTINGS = {
    "STEAM_ASSET_SERVER_KEY": ASSET_SERVER_KEY,
    "INVENTORY_API_KEY": INVENTORY_KEY,
    "STEAM_API_URL": UNREACHABLE_URL,
    "STEAM_OPENID_URL": f"{UNREACHABLE_URL}/openid/login",
}

OPERATOR_SETTINGS = (
    *("DATABASE_URL", "REDIS_URL", "SECRET_KEY", "SITE_URL", "PORT", "TRADEPOST_DEMO"),
    *("STEAM_APP_ID", "STEAM_PUBLISHER_KEY", "STEAM_SETTLE_SECONDS", "API_RATE_LIMIT"),
    *("OFFER_MAX_ACTIVE", "OFFER_TTL_SECONDS", "MARKET_FEE_BPS", "PURCHASE_TRADE_LOCK_HOURS"),
    *("SWEEP_SECONDS", "AUDIT_SECONDS", "CALLBACK_LOG_DAYS", "WEB_WORKERS", "WEB_THREADS"),
    *("PRICE_GUARD_FACTOR", "PRICE_GUARD_MIN_CENTS"),
    *("GAME_CLIENT_WRITABLE_PROPERTIES", "GAME_CLIENT_READABLE_PROPERTIES"),
    "GAME_CLIENT_DENIED_METHODS",
    *("WALLET_PACKS", "STORE_SANDBOX"),
    *("DATABASE_POOLING", "STATEMENT_SECONDS"),
    *("TRUSTED_PROXIES", "METRICS_TOKEN", "LOG_FORMAT", "LOG_LEVEL", "PROMETHEUS_MULTIPROC_DIR"),
    *("SITE_NAME", "ICON_ORIGINS"),
)
