"""Steam's caches of what we told it. Flushing one twice does no harm, so these are retried."""

from django.conf import settings

from economy.steam import web_api


def flush_inventory(*, steamid: int, contextid: int) -> None:
    _flush("FlushInventoryCache", {"steamid": steamid, "contextid": contextid})


def flush_appearances() -> None:
    """Expensive: Steam asks for the display of every class again."""
    _flush("FlushAssetAppearanceCache", {})


def flush_contexts() -> None:
    """Steam asks for every player's inventory again."""
    _flush("FlushContextCache", {})


def _flush(method: str, fields: web_api.Fields) -> None:
    """The reply's body is undocumented, so only its status and `x-eresult` are read."""
    fields = {"appid": settings.STEAM_APP_ID, **fields}
    web_api.publisher().send("POST", f"IEconService/{method}/v1", fields, is_repeatable=True)
