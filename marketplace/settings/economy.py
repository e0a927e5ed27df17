"""The rules of the economy, and the keys of its doors."""

from economy.base.parsing import UINT32_MAX
from marketplace import environment
from marketplace.settings.servers import DEMO, PORT

STEAM_APP_ID = environment.number("STEAM_APP_ID", 480, least=1, most=UINT32_MAX)
STEAM_ASSET_SERVER_KEY = environment.comma_list("STEAM_ASSET_SERVER_KEY")
INVENTORY_API_KEY = environment.comma_list("INVENTORY_API_KEY")

if DEMO:
    # The demo talks to its own stand-in whatever is set, so that it can never charge anyone.
    STEAM_PUBLISHER_KEY = "stand-in"
    STEAM_API_URL = f"http://127.0.0.1:{PORT}/stand-in"
    STEAM_OPENID_URL = f"{STEAM_API_URL}/openid/login"
else:
    STEAM_PUBLISHER_KEY = environment.text("STEAM_PUBLISHER_KEY")
    STEAM_API_URL = environment.url("STEAM_API_URL", "https://partner.steam-api.com").rstrip("/")
    STEAM_OPENID_URL = environment.url(
        "STEAM_OPENID_URL", "https://steamcommunity.com/openid/login"
    )

DROP_INTERVAL_MINUTES = environment.number("DROP_INTERVAL_MINUTES", 30)
DROP_WINDOW_MINUTES = environment.number("DROP_WINDOW_MINUTES", 0)
DROP_MAX_PER_WINDOW = environment.number("DROP_MAX_PER_WINDOW", 1, least=1)

OFFER_MAX_ACTIVE = environment.number("OFFER_MAX_ACTIVE", 10, least=1)
OFFER_TTL_SECONDS = environment.number("OFFER_TTL_SECONDS", 86400, least=1)
MARKET_FEE_BPS = environment.number("MARKET_FEE_BPS", 500, most=10_000)
PURCHASE_TRADE_LOCK_HOURS = environment.number("PURCHASE_TRADE_LOCK_HOURS", 72, most=100_000)
PRICE_GUARD_FACTOR = environment.factor("PRICE_GUARD_FACTOR", "3")
PRICE_GUARD_MIN_CENTS = environment.number("PRICE_GUARD_MIN_CENTS", 200)
STEAM_SETTLE_SECONDS = environment.number("STEAM_SETTLE_SECONDS", 300)
CALLBACK_LOG_DAYS = environment.number("CALLBACK_LOG_DAYS", 90, least=1, most=36_500)
