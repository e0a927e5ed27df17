"""How an offer's counter-offer stands, in a player's words."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from offers.counters.models import Counter

# The label and the tone of its badge.
BADGES: dict[int, tuple[Any, str]] = {
    Counter.Status.OPEN: (_("Countered"), "warning"),
    Counter.Status.ACCEPTED: (_("Counter accepted"), "success"),
    Counter.Status.DECLINED: (_("Counter declined"), "error"),
    Counter.Status.WITHDRAWN: (_("Counter withdrawn"), ""),
    Counter.Status.EXPIRED: (_("Counter expired"), ""),
    Counter.Status.INVALID_ITEM: (_("No longer for sale"), ""),
}
