"""The service that a studio is leaving."""

import httpx
import orjson
from django.conf import settings

from economy.base.errors import InvalidInput
from economy.catalog import importing
from economy.inventory_client import InventoryClient
from economy.steam import web_api


def connect() -> InventoryClient:
    if not web_api.is_configured():
        raise web_api.NotConfigured("Set STEAM_PUBLISHER_KEY to a key that may read this app")
    # Each copy would show up at the source as a new item, to be copied in its turn.
    if httpx.URL(settings.STEAM_API_URL).netloc == httpx.URL(settings.SITE_URL).netloc:
        raise InvalidInput("STEAM_API_URL is this site, which cannot be copied into itself")
    return InventoryClient(
        settings.STEAM_API_URL, key=settings.STEAM_PUBLISHER_KEY, appid=settings.STEAM_APP_ID
    )


def copy_catalog(
    source: InventoryClient, progress: importing.Progress | None = None
) -> importing.Report:
    definitions = source.get_item_defs()
    if not definitions:
        raise importing.CatalogRefused(f"The source defines no item for {settings.STEAM_APP_ID}")
    return importing.import_catalog(orjson.dumps(definitions), progress=progress)
