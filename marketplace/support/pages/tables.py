"""Lists that show their first rows on one page, and all of them on a page of their own.

Each is drawn by the template `support/tables/<template>.html`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from economy.base.errors import NotFound
from economy.callbacks.models import CallbackLog
from economy.ledger.models import Case
from economy.players.models import Player
from marketplace.support import player_lists, queues
from marketplace.support.addresses import address_of
from marketplace.support.cases import ranking
from marketplace.support.models import ApprovalRequest, LogEntry
from marketplace.support.pages.common import (
    Listed,
    first_rows,
    get_row,
    listed,
    newest_first,
    newest_of_player,
    render,
)

FIRST_ROWS = 6


class Table(NamedTuple):
    title: str
    template: str
    rows: Callable[[], QuerySet[Any]]
    hint: str = ""
    is_ranked: bool = False  # by the value at stake, and not by age


class PlayerTable(NamedTuple):
    title: str
    template: str
    rows: player_lists.PlayerList
    hint: str = ""


class Excerpt(NamedTuple):
    table: Table | PlayerTable
    page: Listed
    address: str  # of the whole list


def _log() -> QuerySet[LogEntry]:
    return LogEntry.objects.select_related("staff")


DESK = {
    "cases": Table("Open cases", "cases", queues.other_cases, is_ranked=True),
    "requests": Table("Waiting for a supervisor", "requests", queues.waiting_requests),
    "chargebacks": Table("Chargebacks", "cases", queues.chargebacks, is_ranked=True),
    "stuck-orders": Table(
        "Stuck orders", "orders", queues.stuck_orders, "Steam may have taken or returned the money."
    ),
    "debts": Table(
        "Debts", "debts", queues.debts, "Every credit to a debtor repays the debt first."
    ),
    "failed-calls": Table("Failed calls from Steam", "calls", queues.failed_calls),
    "escrow": Table(
        "Long in Steam's escrow",
        "escrow",
        queues.long_in_escrow,
        "Sent to Steam over a day ago. A trade hold or a Community Market listing is the usual "
        "cause.",
    ),
}
ARCHIVE = {
    "log": Table("Log", "log", _log, "All that staff have done. Nobody can edit it."),
    "all-cases": Table("All cases", "cases", Case.objects.select_related("player", "report").all),
    "all-requests": Table(
        "All requests", "requests", ApprovalRequest.objects.select_related("staff").all
    ),
    "calls": Table("Calls from Steam", "calls", CallbackLog.objects.all),
}
PLAYER = {
    "notes": PlayerTable("Notes", "notes", player_lists.NOTES),
    "sign-ins": PlayerTable("Sign-ins", "sign_ins", player_lists.SIGN_INS),
    "inventory": PlayerTable("Inventory", "inventory", player_lists.INVENTORY),
    "listings": PlayerTable("Listings", "listings", player_lists.LISTINGS),
    "buy-orders": PlayerTable("Buy orders", "listings", player_lists.BUY_ORDERS),
    "offers-made": PlayerTable("Offers made", "offers", player_lists.OFFERS_MADE),
    "offers-received": PlayerTable("Offers received", "offers", player_lists.OFFERS_RECEIVED),
    "orders": PlayerTable("Store orders", "orders", player_lists.ORDERS),
    "calls": PlayerTable("Calls from Steam", "calls", player_lists.CALLS),
}
# Lists that are views of the same rows link to each other.
_FAMILIES = (
    ("cases", "chargebacks", "all-cases"),
    ("requests", "all-requests"),
    ("failed-calls", "calls"),
)


def desk_excerpts() -> list[Excerpt]:
    return [
        Excerpt(table, first_rows(table.rows(), FIRST_ROWS), reverse(f"admin:{name}"))
        for name, table in DESK.items()
    ]


def player_excerpts(steamid: int) -> list[Excerpt]:
    return [
        Excerpt(
            table,
            listed(table.rows.newest(steamid, FIRST_ROWS + 1), FIRST_ROWS),
            address_of(steamid, "player_table", name),
        )
        for name, table in PLAYER.items()
    ]


def show(request: HttpRequest, name: str) -> HttpResponse:
    tables = DESK | ARCHIVE
    table = tables[name]
    views = [(each, tables[each].title) for names in _FAMILIES if name in names for each in names]
    page = (ranking.page_of if table.is_ranked else newest_first)(request, table.rows())
    return render(request, "table", table.title, table=table, page=page, views=views)


def show_for_player(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    player = get_row(Player.objects.all(), pk)
    if name not in PLAYER:
        raise NotFound("There is no such list")
    table = PLAYER[name]
    page = newest_of_player(request, table.rows, pk)
    return render(request, "table", table.title, table=table, page=page, player=player)
