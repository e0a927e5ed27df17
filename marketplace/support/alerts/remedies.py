"""Where an agent goes from an alert."""

from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from economy.ledger.models import Case
from marketplace.support.alerts.findings import Rule, window_of

# A thief's last trades need not have been among those that raised the alert.
AFTERMATH = timedelta(hours=1)

ADVICE = {
    Rule.BURST: "The account may be stolen. What was held can leave the site when its hold ends.",
    Rule.DRAIN: "The account may be stolen, or its player may be selling up. A trade near the "
    "usual price is not held, so ask soon.",
    Rule.RING: "They may be faking a price, or passing stolen credit along.",
    Rule.MINTING: "It may be a duplication bug, or an event in the game. A pause stops it "
    "spreading while you find out.",
    Rule.GATHERING: "Its buyers may have topped up with stolen cards. What the credit buys can "
    "leave the site when the marks end.",
}


class Remedy(NamedTuple):
    label: str
    url: str


def of(case: Case) -> list[Remedy]:
    """The likeliest comes first."""
    rule = case.details["rule"]
    if rule == Rule.MINTING:
        return _of_minting(case.details["itemdefid"], case.details["currency"])
    start, end = window_of(case)
    window = {"start": f"{start:%Y-%m-%dT%H:%M}", "end": f"{end + AFTERMATH:%Y-%m-%dT%H:%M}"}
    label = "Unwind a hijack" if rule in (Rule.BURST, Rule.DRAIN) else "Unwind its trades"
    return [
        Remedy(label, f"{reverse('admin:hijack', args=[case.player_id])}?{urlencode(window)}"),
        Remedy("Freeze the account", reverse("admin:act", args=["freeze", case.player_id])),
    ]


def _of_minting(itemdefid: int | None, currency: int | None) -> list[Remedy]:
    if itemdefid is None:
        return [
            Remedy("Pause", reverse("admin:pauses")),
            Remedy("See it by day", reverse("admin:economy_currency", args=[currency])),
        ]
    return [
        Remedy("Pause the item", f"{reverse('admin:pauses')}?item={itemdefid}"),
        Remedy("See it by day", reverse("admin:economy_item", args=[itemdefid])),
    ]
