"""Credit in the player's own money, as in "about €4.50"."""

import re

from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from economy.store import estimates, goods
from marketplace.site.page_cache.parts import SharedRequest
from marketplace.site.store import currency

_GAP = re.compile(r"<!--about (\d+)-->")


def about(request: HttpRequest, cents: int) -> str:
    """Nothing, unless a pack has a price in their currency. A shared part gets a gap."""
    if isinstance(request, SharedRequest):
        return SafeString(f"<!--about {cents:d}-->")
    code = currency.known(request)
    if not (amount := estimates.estimate(cents, code)):
        return ""
    words = _("about %(price)s") % {"price": estimates.format_estimate(amount, code)}
    return format_html(' <small class="estimate">{}</small>', words)


def fill_gaps(request: HttpRequest, html: str) -> str:
    if currency.known(request) == goods.USD:
        return html
    return _GAP.sub(lambda gap: about(request, int(gap[1])), html)
