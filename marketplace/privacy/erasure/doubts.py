"""Erasure destroys the evidence of a theft, so a thief would ask for it."""

from datetime import timedelta

from economy.base import clock
from economy.ledger.actors import Door
from economy.ledger.models import Case, Move
from economy.players.models import Player, SignIn
from offers.models import Listing, Offer

QUIET_PERIOD = timedelta(days=7)  # for the owner to notice


def open_inquiries(steamid: int) -> list[int]:
    """Every open case but a plain report, which is how a player asks to be erased."""
    still_open = Case.objects.filter(player=steamid, closed_at=None).order_by("pk")
    inquiries = still_open.exclude(topic=Case.Topic.PLAYER_REPORT, report__stolen_from=None)
    return list(inquiries.values_list("pk", flat=True))


def signs_of_theft(steamid: int) -> list[str]:
    """None is proof. Each is a reason to make sure that it is the owner who asks."""
    since, lately = clock.now() - QUIET_PERIOD, f"in the last {QUIET_PERIOD.days} days"
    signs = {
        "the account is frozen": Player.objects.filter(pk=steamid).exclude(frozen_at=None),
        f"a browser was signed out {lately}": SignIn.objects.filter(
            player=steamid, signed_out_at__gt=since
        ),
        f"items or credit left the account {lately}": Move.objects.filter(
            source_player=steamid, created_at__gt=since, posting__door__in=(Door.MARKET, Door.STEAM)
        ),
        f"it put items on sale {lately}": Listing.objects.filter(
            seller=steamid, quantity__gt=0, listed_at__gt=since
        ),
        "it has an offer open": Offer.objects.filter(buyer=steamid, status=Offer.Status.ACTIVE),
    }
    return [sign for sign, rows in signs.items() if rows.exists()]
