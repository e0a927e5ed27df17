"""A notification stores its kind and its facts. Here they become a sentence, as it is read."""

from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from economy.base.numbers import format_money
from economy.catalog.models import ItemDef
from economy.players.models import Notification
from marketplace.site import wording
from marketplace.site.account import endings
from marketplace.site.locales.times import format_moment
from offers.models import Offer
from offers.notifications.groups import GATHERED, SUMMED, Group

Kind = Notification.Kind


class Telling(NamedTuple):
    sentence: Any  # can name any of the facts, and any of the `_words` made from them
    leads_to: str  # a route's name
    arguments: tuple[str, ...] = ()  # the facts that are that route's arguments


TELLINGS: dict[str, Telling] = {
    Kind.OFFER_RECEIVED: Telling(_("You have an offer of {total} for {items}."), "offers"),
    Kind.OFFER_ACCEPTED: Telling(
        _("Your offer was accepted: {items} is yours for {total}."), "inventory"
    ),
    Kind.OFFER_ENDED: Telling(_("Your offer of {total} for {items} ended."), "sent_offers"),
    Kind.OFFER_COUNTERED: Telling(
        _("The seller answers your offer of {own} for {items} with {total}."), "sent_offers"
    ),
    Kind.PRICE_REACHED: Telling(
        _("{items} was listed at {total}, within your price of {own}."), "item", ("itemdefid",)
    ),
    Kind.OUTBID: Telling(
        _("Your bid of {own} for {items} was outbid at {total}."), "item", ("itemdefid",)
    ),
    Kind.UNDERCUT: Telling(
        _("Your listing of {items} at {own} was undercut at {total}."), "item", ("itemdefid",)
    ),
    Kind.ITEM_SOLD: Telling(_("You sold {items} for {total}."), "wallet"),
    Kind.ORDER_FILLED: Telling(_("Your buy order bought {items} for {total}."), "inventory"),
    Kind.SOLD_TOO_LOW: Telling(
        _(
            "You sold {items} for {total}, far below the usual {usual}. The buyer cannot sell or "
            "trade it until {until}. If this was not you, report it before then."
        ),
        "wallet",
    ),
    Kind.BOUGHT_TOO_LOW: Telling(
        _(
            "You bought {items} for {total}, far below the usual {usual}. You can use it at once, "
            "but not sell or trade it until {until}."
        ),
        "inventory",
    ),
    Kind.SOLD_TOO_HIGH: Telling(
        _(
            "You sold {items} for {total}, far above the usual {usual}. You can spend the money at "
            "once, but what it buys cannot be sold or traded until {until}."
        ),
        "wallet",
    ),
    Kind.BOUGHT_TOO_HIGH: Telling(
        _(
            "You bought {items} for {total}, far above the usual {usual}. The money cannot leave "
            "the site until {until}. If this was not you, report it before then."
        ),
        "wallet",
    ),
    Kind.ORDER_ENDED: Telling(_("Your buy order for {items} ended, as {why}.{funds}"), "wallet"),
    Kind.LISTING_ENDED: Telling(
        _("Your listing of {items} at {unit_price} ended, as {why}."), "inventory"
    ),
    Kind.SALE_REVERSED: Telling(_("Support reversed the sale of {items} for {total}."), "wallet"),
    Kind.RECALLED: Telling(
        _(
            "The studio took back items or credit that a fault in the game had given you. Your "
            "statement shows what was taken or charged."
        ),
        "wallet",
    ),
    Kind.ITEM_GRANTED: Telling(_("You received {items}."), "inventory"),
    Kind.CASE_REPLIED: Telling(_("Support replied in case {case_id}."), "case", ("case_id",)),
    Kind.CASE_CLOSED: Telling(_("Support closed case {case_id}."), "case", ("case_id",)),
}

_SOLD_LESS_FEE = _("You sold {items} for {total}. After the fee you received {earned}.")
_OFFER_ENDINGS: dict[int, Any] = {
    Offer.Status.DECLINED: _("Your offer of {total} for {items} was declined."),
    Offer.Status.EXPIRED: _("Your offer of {total} for {items} expired."),
    Offer.Status.INVALID_BALANCE: _(
        "Your offer of {total} for {items} ended, as your wallet no longer covered it."
    ),
    Offer.Status.INVALID_ITEM: _(
        "Your offer of {total} for {items} ended, as the item is no longer for sale."
    ),
}

# For several of a kind that is `GATHERED`. The page that it leads to has their details.
_GATHERINGS: dict[str, Telling] = {
    Kind.OFFER_RECEIVED: Telling(
        ngettext_lazy("You have {count} offer.", "You have {count} offers.", "count"), "offers"
    ),
    Kind.OFFER_COUNTERED: Telling(
        ngettext_lazy(
            "You have {count} counter-offer.", "You have {count} counter-offers.", "count"
        ),
        "sent_offers",
    ),
    Kind.PRICE_REACHED: Telling(
        ngettext_lazy(
            "{count} watched item reached your price.",
            "{count} watched items reached your price.",
            "count",
        ),
        "watchlist",
    ),
    Kind.OUTBID: Telling(
        ngettext_lazy(
            "You were outbid on {count} item.", "You were outbid on {count} items.", "count"
        ),
        "watchlist",
    ),
    Kind.UNDERCUT: Telling(
        ngettext_lazy(
            "You were undercut on {count} item.", "You were undercut on {count} items.", "count"
        ),
        "watchlist",
    ),
}


def is_gathering(group: Group) -> bool:
    """Whether it may be about several items."""
    return group.newest.kind in GATHERED and len(group.ids) > 1


def repeats(group: Group) -> int:
    """How often the very thing that its sentence tells of has happened."""
    return 1 if group.newest.kind in GATHERED + SUMMED else len(group.ids)


def tell(group: Group, item: ItemDef | None) -> tuple[str, str, tuple[Any, ...]]:
    """The sentence, the name of the route that it leads to, and that route's arguments."""
    kind, facts = group.newest.kind, group.newest.facts
    if is_gathering(group):
        telling = _GATHERINGS[kind]
        return telling.sentence.format(count=len(group.ids)), telling.leads_to, ()
    sentence, leads_to, arguments = TELLINGS[kind]
    if kind == Kind.OFFER_ENDED:
        sentence = _OFFER_ENDINGS.get(facts.get("status"), sentence)
    elif kind == Kind.ITEM_SOLD and group.fees is not None:
        sentence = _SOLD_LESS_FEE
    sentence = str(sentence).format_map(facts | _words(group, item))
    return sentence, leads_to, tuple(facts[name] for name in arguments)


def _words(group: Group, item: ItemDef | None) -> dict[str, str]:
    facts = group.newest.facts
    quantity, total = group.quantity // repeats(group), group.total // repeats(group)
    words = {
        "items": wording.units_of(quantity, item.shown_name) if item else "",
        "total": format_money(total),
        "earned": format_money(total - (group.fees or 0)),
        "own": format_money(facts.get("own", 0)),
    }
    if "usual_price" in facts:
        words["usual"] = format_money(facts["usual_price"] * quantity)
        words["until"] = format_moment(datetime.fromisoformat(facts["until"]), with_year=True)
    if "cause" in facts:
        words |= endings.words_for(facts)
    return words
