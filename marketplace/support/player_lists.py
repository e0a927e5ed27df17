"""A player's rows of each kind, newest first. Their page reads nine such lists."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Model

from economy.base import selecting
from economy.base.parsing import INT64_MAX
from economy.callbacks.models import CallbackLog
from economy.ledger.models import Asset
from economy.players.models import SignIn
from economy.store.models import Order
from marketplace.support.actions.accounts import AddNote
from marketplace.support.models import LogEntry
from offers.models import BuyOrder, Listing, Offer

_BEYOND_ALL_IDS = 2**64


class PlayerList:
    """`column` names the player. `shown` are the foreign keys that the list's template follows."""

    def __init__(
        self, model: type[Model], column: str, *, where: str = "", shown: Sequence[str] = ()
    ) -> None:
        own = f"{column} = %(steamid)s"
        key, before = "id", f"least(%(before)s::numeric, {INT64_MAX})::bigint"
        if where:
            # Plain `id` tempts PostgreSQL to walk a whole table in search of the few matches.
            own, key, before = f"{own} AND {where}", "id + 0", "%(before)s::numeric"
        self._newest = selecting.select(
            model, f"{own} AND {key} < {before} ORDER BY {key} DESC LIMIT %(count)s"
        )
        self._oldest = selecting.select(model, f"{own} ORDER BY {key} LIMIT %(count)s")
        self._shown = shown

    def newest(self, steamid: int, count: int, *, before: int = _BEYOND_ALL_IDS) -> list[Any]:
        return self._filled(self._newest.run(steamid=steamid, count=count, before=before))

    def oldest(self, steamid: int, count: int) -> list[Any]:
        return self._filled(self._oldest.run(steamid=steamid, count=count))[::-1]

    def _filled(self, rows: list[Any]) -> list[Any]:
        selecting.attach(rows, *self._shown)
        if "listing" in self._shown:
            selecting.attach([row.listing for row in rows], "itemdef")
        return rows


_LEFT = "quantity > 0"
_OF_AN_OFFER = "buyer", "seller", "listing"

NOTES = PlayerList(LogEntry, "player_id", where=f"action = '{AddNote.name}'", shown=["staff"])
SIGN_INS = PlayerList(SignIn, "player_id")
INVENTORY = PlayerList(Asset, "owner_id", where=_LEFT, shown=["itemdef"])
LISTINGS = PlayerList(Listing, "seller_id", where=_LEFT, shown=["itemdef"])
BUY_ORDERS = PlayerList(BuyOrder, "buyer_id", where=_LEFT, shown=["itemdef"])
OFFERS_MADE = PlayerList(Offer, "buyer_id", shown=_OF_AN_OFFER)
OFFERS_RECEIVED = PlayerList(Offer, "seller_id", shown=_OF_AN_OFFER)
ORDERS = PlayerList(Order, "player_id")
CALLS = PlayerList(CallbackLog, "steamid")
