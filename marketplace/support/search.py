"""One box for everything. Each look-up is by an index, so a miss costs as little as a hit."""

import re
from typing import Any

from django.db.models import Q, QuerySet

from economy.base import folding, searching
from economy.base.errors import Refusal
from economy.base.parsing import parse_text
from economy.catalog import names
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset, Kind, Posting
from economy.players.models import Player
from economy.steam import users
from economy.steam.transport import SteamError
from economy.store.models import Order
from offers.models import Offer

MOST_OF_A_KIND = 25

# A 64-bit Steam id is this plus the account's number, which Steam's other spellings carry.
_ACCOUNT_ZERO = 76561197960265728
_PROFILE = re.compile(r"/profiles/([0-9]{1,20})\b")
_ACCOUNT = re.compile(r"(?:\bu:1:|[?&]partner=)([0-9]{1,10})\b")
_LEGACY = re.compile(r"steam_[01]:([01]):([0-9]{1,10})")
_CUSTOM_URL = re.compile(r"steamcommunity\.com/id/([a-z0-9_-]+)")
_NUMBER = re.compile(r"(asset|item|offer|order|posting|sale|trade|)#?([0-9]{1,20})")

Found = dict[str, list[Any]]


class CannotResolve(Refusal):
    code = "cannot_resolve"
    message = (
        "Only Steam knows whose address that is, and it could not be asked. "
        "Search for the Steam id instead"
    )


def find(query: str) -> Found:
    """Rows by their kind. Kinds with no match are left out."""
    words = " ".join(parse_text(query, "The search", longest=200).split())
    found: Found = {}
    for kind, rows in _look_ups(words):
        known = found.setdefault(kind, [])
        known += [row for row in rows[:MOST_OF_A_KIND] if row not in known]
    return {kind: rows[:MOST_OF_A_KIND] for kind, rows in found.items() if rows}


def _look_ups(words: str) -> list[tuple[str, QuerySet[Any]]]:
    if not words:
        return []
    compact = words.replace(" ", "").lower()
    by_name = _named(words)
    if steamid := _read_steamid(compact):
        return [("player", Player.objects.filter(pk=steamid))]
    if match := _CUSTOM_URL.search(compact):
        return [("player", Player.objects.filter(pk=_ask_steam(match[1])))]
    if match := _NUMBER.fullmatch(compact):
        return _numbered(match[1], int(match[2])) + by_name
    return by_name


def _read_steamid(text: str) -> int | None:
    if match := _PROFILE.search(text):
        return int(match[1])
    if match := _ACCOUNT.search(text):
        return _ACCOUNT_ZERO + int(match[1])
    if match := _LEGACY.fullmatch(text):
        return _ACCOUNT_ZERO + 2 * int(match[2]) + int(match[1])
    return None


def _ask_steam(custom_name: str) -> int:
    """0, which is nobody's id, if no profile has that address."""
    try:
        return users.resolve_custom_url(custom_name) or 0
    except SteamError as failure:
        raise CannotResolve from failure


def _numbered(label: str, number: int) -> list[tuple[str, QuerySet[Any]]]:
    """A bare number may be anything. A label, as in `offer 12`, narrows it."""
    offers = Offer.objects.select_related("buyer", "seller", "listing__itemdef")
    referring = Posting.objects.exclude(reference="").filter(reference=str(number))
    of_orders = (Kind.PURCHASE, Kind.REFUND, Kind.CHARGEBACK, Kind.ROLLBACK)
    referring = referring.exclude(kind__in=of_orders)
    look_ups: list[tuple[str, QuerySet[Any], tuple[str, ...]]] = [
        ("player", Player.objects.filter(pk=number), ()),
        ("asset", Asset.objects.select_related("itemdef", "owner").filter(pk=number), ("asset",)),
        ("posting", Posting.objects.filter(pk=number), ("posting", "sale")),
        ("posting", referring, ("trade",)),
        ("offer", offers.filter(pk=number), ("offer",)),
        ("order", Order.objects.filter(Q(pk=number) | Q(transid=number)), ("order",)),
        ("itemdef", ItemDef.objects.filter(pk=number), ("item",)),
    ]
    return [(kind, rows) for kind, rows, labels in look_ups if not label or label in labels]


def _named(words: str) -> list[tuple[str, QuerySet[Any]]]:
    """Players whose name starts so come first, since many may have it somewhere in theirs."""
    starting = Player.objects.filter(search_text__startswith=folding.fold(words))
    # A lone letter or digit is in so many names that most of the index would be read.
    is_everywhere = len(words) == 1 and words.isascii()
    players = Player.objects.none() if is_everywhere else Player.objects.all()
    items = searching.by_index(ItemDef.objects.all(), words)
    return [
        ("player", starting.order_by("search_text")),
        ("player", searching.by_index(players, words)),
        ("itemdef", items.order_by(names.order(), "pk")),
    ]
