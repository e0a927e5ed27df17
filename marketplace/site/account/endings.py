"""Why a listing or a buy order ended, in a player's words, and what can be listed again."""

from typing import Any

from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from economy.base.numbers import format_money
from economy.ledger.models import Asset, Kind
from economy.players.models import Notification
from offers import book, market_items
from offers.endings.causes import Cause

# Each ends a sentence such as "Your listing of Hat ended, as".
_CAUSES: dict[str, Any] = {
    Cause.CHANGED: _("its tags or properties changed"),
    Cause.LOCKED: _("the item was trade-locked"),
    Cause.FROZEN: _("your account was frozen"),
    Cause.TRADE_BAN: gettext_noop("Steam banned your account from trading"),
    Cause.WITHDRAWN: _("the item was taken off the market"),
    Cause.DEBT: _("its funds were needed for what you owed"),
    Kind.CONSUME: _("the item was used in the game"),
    Kind.EXCHANGE: _("the item was used in crafting"),
    Kind.SPLIT: _("the game moved the item to another stack"),
    Kind.MERGE: _("the game moved the item to another stack"),
    Kind.STEAM_ESCROW: _("the item was traded or listed on Steam"),
    Kind.STEAM_RETURN: _("Steam undid the trade that brought the item"),
    Kind.REFUND: _("the item's purchase was refunded"),
    Kind.CHARGEBACK: _("the item's purchase was charged back"),
    Kind.REMOVAL: _("support removed the item"),
    Kind.ROLLBACK: _("support reversed how you got the item"),
    Kind.COLLECTION: _("the item was owed to someone else"),
}


def words_for(facts: dict[str, Any]) -> dict[str, str]:
    held = format_money(facts["price"] * facts["quantity"])
    funds = " " + _("Its {held} is back in your wallet.").format(held=held)
    return {
        "why": gettext(str(_CAUSES.get(facts["cause"], _("the item left your inventory")))),
        "unit_price": format_money(facts["price"]),
        "funds": "" if facts["cause"] == Cause.DEBT else funds,
    }


def to_list_again(steamid: int, notifications: list[Notification]) -> set[int]:
    """The ids of those about an ended listing, where the player has such an item unlisted."""
    ended = [each for each in notifications if each.kind == Notification.Kind.LISTING_ENDED]
    unlisted = Asset.objects.held_by(steamid).filter(~book.is_listed(), market_items.OF_ONE)
    of_ended = unlisted.filter(itemdef__in={each.facts["itemdefid"] for each in ended})
    held = set(of_ended.values_list("itemdef", flat=True).distinct())
    return {each.pk for each in ended if each.facts["itemdefid"] in held}
