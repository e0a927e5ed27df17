"""Whether a player owns an app, without asking again and again about another publisher's.

Steam answers that question with a 403, and limits the rate of an address that keeps getting them.
"""

import logging
from datetime import timedelta
from http import HTTPStatus

from django.conf import settings

from economy.base import clock
from economy.steam import users
from economy.steam.models import ForeignApp
from economy.steam.web_api import CallRefused

ASK_AGAIN_AFTER = timedelta(days=1)  # the studio may have added the app to its key since

logger = logging.getLogger(__name__)


def owns(*, steamid: int, appid: int) -> bool:
    """Nobody counts as owning an app that the publisher key may not ask about."""
    if ForeignApp.objects.filter(pk=appid, refused_at__gt=clock.now() - ASK_AGAIN_AFTER).exists():
        return False
    try:
        return users.owns_app(steamid=steamid, appid=appid)
    except CallRefused as refusal:
        if refusal.status != HTTPStatus.FORBIDDEN or appid == settings.STEAM_APP_ID:
            raise
    # A wrong key is a 403 too. It fails for our own app as well, and this then raises.
    users.owns_app(steamid=steamid, appid=settings.STEAM_APP_ID)
    ForeignApp.objects.update_or_create(pk=appid, defaults={"refused_at": clock.now()})
    logger.warning("The publisher key does not own app %s, so no promo rule on it is met", appid)
    return False
