"""The currency of a player's Steam Wallet, which decides the prices that the store shows them."""

from django.conf import settings
from django.http import HttpRequest

from economy.steam import microtxn, web_api
from economy.store import addresses, goods
from marketplace.site.sign_in import sessions

_SESSION_KEY = "wallet_currency"  # in the session's record of the player, so it ends with that


def of_visitor(request: HttpRequest) -> str:
    """Steam is asked once in a session. Without an answer, or a player, it is US dollars."""
    player = sessions.current_player(request)
    if player is None or not web_api.is_configured():
        return goods.USD
    claim = request.session[sessions.SESSION_KEY]
    if _SESSION_KEY not in claim:
        steamid = player.steamid
        address = addresses.for_steam(request.META.get("REMOTE_ADDR") or "::", steamid=steamid)
        try:
            account = microtxn.get_user_info(
                steamid=steamid, ip_address=address, sandbox=settings.STORE_SANDBOX
            )
        except web_api.SteamError:
            claim[_SESSION_KEY] = goods.USD
        else:
            claim[_SESSION_KEY] = account.currency
        request.session.modified = True
    return str(claim[_SESSION_KEY])


def learn(request: HttpRequest) -> None:
    """For a page that shows estimates. Steam is not asked unless a pack has a foreign price."""
    if _has_foreign_packs():
        of_visitor(request)


def known(request: HttpRequest) -> str:
    """Without asking Steam: US dollars until a page has."""
    if not _has_foreign_packs():
        return goods.USD
    return str(request.session.get(sessions.SESSION_KEY, {}).get(_SESSION_KEY, goods.USD))


def forget(request: HttpRequest) -> None:
    """Checkout found another price than was shown, and the currency may be why."""
    request.session[sessions.SESSION_KEY].pop(_SESSION_KEY, None)
    request.session.modified = True


def _has_foreign_packs() -> bool:
    return any(len(amounts) > 1 for amounts in settings.WALLET_PACKS)
