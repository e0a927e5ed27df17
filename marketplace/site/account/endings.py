"""Why a listing or a buy order ended, in a player's words, and what can be listed again."""

from typing import Any

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext, gettext_noop

from economy.base.money import format_cents
from economy.ledger.models import Asset, Kind
from economy.players.models import Notification
from offers import book, market_items
from offers.endings.causes import Cause

_CAUSES: dict[str, str] = {
    Cause.CHANGED: "its tags or properties changed",
    Cause.LOCKED: "the item was trade-locked",
    Cause.FROZEN: "your account was frozen",
    Cause.TRADE_BAN: gettext_noop("Steam banned your account from trading"),
    Cause.WITHDRAWN: "the item was taken off the market",
    Cause.DEBT: "its funds were needed for what you owed",
    Kind.CONSUME: "the item was used in the game",
    Kind.EXCHANGE: "the item was used in crafting",
    Kind.SPLIT: "the game moved the item to another stack",
    Kind.MERGE: "the game moved the item to another stack",
    Kind.STEAM_ESCROW: "the item was traded or listed on Steam",
    Kind.STEAM_RETURN: "Steam undid the trade that brought the item",
    Kind.REFUND: "the item's purchase was refunded",
    Kind.CHARGEBACK: "the item's purchase was charged back",
    Kind.REMOVAL: "support removed the item",
    Kind.ROLLBACK: "support reversed how you got the item",
    Kind.COLLECTION: "the item was owed to someone else",
}


def words_for(facts: dict[str, Any]) -> dict[str, str]:
    funds = f" Its {format_cents(facts['price'] * facts['quantity'])} is back in your wallet."
    return {
        "why": gettext(_CAUSES.get(facts["cause"], "the item left your inventory")),
        "unit_price": format_cents(facts["price"]),
        "funds": "" if facts["cause"] == Cause.DEBT else funds,
    }


def to_list_again(steamid: int, notifications: list[Notification]) -> set[int]:
    """The ids of those about an ended listing, where the player has such an item unlisted."""
    ended = [each for each in notifications if each.kind == Notification.Kind.LISTING_ENDED]
    is_listed = Exists(book.open_listings().filter(asset=OuterRef("pk")))
    unlisted = Asset.objects.held_by(steamid).filter(~is_listed, market_items.OF_ONE)
    of_ended = unlisted.filter(itemdef__in={each.facts["itemdefid"] for each in ended})
    held = set(of_ended.values_list("itemdef", flat=True).distinct())
    return {each.pk for each in ended if each.facts["itemdefid"] in held}
