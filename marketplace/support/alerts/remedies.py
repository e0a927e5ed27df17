"""Where an agent goes from an alert."""

from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from economy.ledger.models import Case
from marketplace.recalls.models import source_of
from marketplace.support import hijacks
from marketplace.support.alerts.findings import Rule, window_of
from marketplace.support.wording import MINUTE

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
    needs_supervisor: bool = False


def of(case: Case) -> list[Remedy]:
    """The likeliest comes first."""
    rule = case.details["rule"]
    if rule == Rule.MINTING:
        return _of_minting(case)
    start, end = window_of(case)
    window = hijacks.window_query(start, end + AFTERMATH)
    label = "Unwind a hijack" if rule in (Rule.BURST, Rule.DRAIN) else "Unwind its trades"
    return [
        Remedy(label, reverse("admin:hijack", args=[case.player_id]) + window),
        Remedy("Freeze the account", reverse("admin:act", args=["freeze", case.player_id])),
    ]


def _of_minting(case: Case) -> list[Remedy]:
    item, currency = case.details["itemdefid"], case.details["currency"]
    sort, pk = ("currency", currency) if item is None else ("item", item)
    pause = reverse("admin:pauses") + ("" if item is None else f"?item={item}")
    found = [Remedy("Pause" if item is None else "Pause the item", pause, needs_supervisor=True)]
    if source := source_of(case.details["cause"]):
        choice = {sort: pk, "from": window_of(case)[0].strftime(MINUTE), "source": source}
        recall = f"{reverse('admin:new_recall')}?{urlencode(choice)}"
        found.append(Remedy("Recall", recall, needs_supervisor=True))
    return [*found, Remedy("See it by day", reverse(f"admin:economy_{sort}", args=[pk]))]
