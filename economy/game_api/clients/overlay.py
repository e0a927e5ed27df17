"""The address that a game opens in Steam's overlay browser."""

from urllib.parse import urlencode

from django.conf import settings

from economy.base.wire import Parameters
from economy.game_api.callers import require_client
from economy.game_api.rows import Answer
from economy.game_clients import overlay_links


def create_link(parameters: Parameters) -> Answer:
    """The site decides whether `next` is one of its pages."""
    destination = parameters.text("next", "/")
    code = overlay_links.issue(require_client(parameters).client)
    query = urlencode({"code": code, "next": destination})
    return {
        "url": f"{settings.SITE_URL}/{overlay_links.PATH}?{query}",
        "expires_in": int(overlay_links.LIFETIME.total_seconds()),
    }
