"""What Steam is shown of a player's holdings."""

from django.db.models import QuerySet

from economy.catalog.models import WALLET
from economy.ledger.models import Asset, Balance


def shown_items(steamid: int) -> QuerySet[Asset]:
    return Asset.objects.held_by(steamid).filter(itemdef__game_only=False).order_by("pk")


def shown_currencies(steamid: int) -> QuerySet[Balance]:
    """The wallet is the site's own, and Steam's inventory does not list it."""
    balances = Balance.objects.filter(player=steamid, available__gt=0)
    return balances.exclude(currency=WALLET).order_by("currency")
