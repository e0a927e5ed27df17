"""The app id, the publisher key and the catalog."""

from django.conf import settings

from economy.catalog.models import ItemDef
from economy.steam import users, web_api
from marketplace import environment
from marketplace.operations.doctor.findings import Finding, failure, ok, one_line, warning

_VALVES_SAMPLE_APP = 480
_ANY_STEAMID = 76561197960265729
_SET_KEY = "Set STEAM_PUBLISHER_KEY to a Web API key of a Steamworks group that has your app"


def check_app_id() -> Finding:
    if settings.STEAM_APP_ID != _VALVES_SAMPLE_APP:
        return ok(str(settings.STEAM_APP_ID))
    remedy = "Set STEAM_APP_ID to your game's, or calls about your game are refused"
    if environment.text("STEAM_APP_ID"):
        return warning(f"{_VALVES_SAMPLE_APP} is Valve's sample game", remedy)
    return failure("It is not set", remedy)


def check_publisher_key_is_set() -> Finding:
    if web_api.is_configured():
        return ok("It is set")
    return failure("It is not set, so the store is off and Steam hears of no change", _SET_KEY)


def check_publisher_key() -> Finding:
    """Steam tells who owns an app only to that app's publisher."""
    if not web_api.is_configured():
        return check_publisher_key_is_set()
    try:
        users.owns_app(steamid=_ANY_STEAMID, appid=settings.STEAM_APP_ID)
    except web_api.SteamRefused as error:
        return failure(one_line(error), _SET_KEY)
    except web_api.SteamError as error:
        return failure(one_line(error), "Let this machine reach STEAM_API_URL, and try again")
    return ok(f"Steam accepts it for app {settings.STEAM_APP_ID}")


def check_catalog() -> Finding:
    if not (count := ItemDef.objects.count()):
        return failure("It is empty", "Run `tradepost import_itemdefs FILE`")
    if not ItemDef.objects.filter(tradable=True, hidden=False).exists():
        return warning("No item is tradable", 'Import it again with "tradable": true on some')
    return ok(f"Definitions: {count}")
