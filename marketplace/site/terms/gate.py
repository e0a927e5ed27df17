"""No form trades for a player who has yet to accept the studio's terms."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from marketplace.branding import terms
from marketplace.site.sign_in import sessions
from marketplace.site.terms import views

# By their routes' names. An API key is here because it trades.
TRADES = {
    *("buy", "make_offer", "place_order", "change_order", "check_out", "store_buy"),
    *("list_assets", "list_at_prices", "accept_offer", "counter_offer", "accept_counter"),
    "issue_api_key",
}


class TermsGate(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponseBase | None:
        match = request.resolver_match
        if request.method != "POST" or match is None or match.view_name not in TRADES:
            return None
        player = sessions.current_player(request)
        return views.interrupt(request) if player and terms.are_owed_by(player.steamid) else None
