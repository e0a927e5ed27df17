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
from economy.ledger.models import Asset, Case
from economy.players.models import Player
from economy.players.security import history
from economy.store.models import Order
from marketplace.support import queues
from marketplace.support.actions.accounts import AddNote
from marketplace.support.cases import ranking
from marketplace.support.models import ApprovalRequest, LogEntry
from marketplace.support.pages.common import Listed, first_rows, get_row, newest_first, render
from marketplace.support.queues import NEWEST_FIRST
from offers.models import BuyOrder, Listing, Offer

FIRST_ROWS = 6


class Table(NamedTuple):
    title: str
    template: str
    rows: Callable[..., QuerySet[Any]]  # a player's table takes their Steam id
    hint: str = ""
    is_ranked: bool = False  # by the value at stake, and not by age


class Excerpt(NamedTuple):
    table: Table
    page: Listed
    address: str  # of the whole list


def _log() -> QuerySet[LogEntry]:
    return LogEntry.objects.select_related("staff")


def _of_player(rows: QuerySet[Any], field: str, *, order: Any = NEWEST_FIRST) -> Callable[..., Any]:
    return lambda steamid: rows.filter(**{field: steamid}).order_by(order)


# With a join, PostgreSQL would read the catalog for all of a player's rows to show a few.
_HELD = Asset.objects.filter(quantity__gt=0).prefetch_related("itemdef")
_LISTED = Listing.objects.filter(quantity__gt=0).prefetch_related("itemdef")
_BIDS = BuyOrder.objects.filter(quantity__gt=0).prefetch_related("itemdef")
_OFFERS = Offer.objects.select_related("buyer", "seller", "listing").prefetch_related(
    "listing__itemdef"
)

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
    "notes": Table("Notes", "notes", _of_player(_log().filter(action=AddNote.name), "player")),
    "sign-ins": Table("Sign-ins", "sign_ins", history.recent),
    "inventory": Table("Inventory", "inventory", _of_player(_HELD, "owner")),
    "listings": Table("Listings", "listings", _of_player(_LISTED, "seller")),
    "buy-orders": Table("Buy orders", "listings", _of_player(_BIDS, "buyer")),
    "offers-made": Table("Offers made", "offers", _of_player(_OFFERS, "buyer", order="-pk")),
    "offers-received": Table(
        "Offers received", "offers", _of_player(_OFFERS, "seller", order="-pk")
    ),
    "orders": Table(
        "Store orders", "orders", _of_player(Order.objects.all(), "player", order="-pk")
    ),
    "calls": Table(
        "Calls from Steam", "calls", _of_player(CallbackLog.objects.all(), "steamid", order="-pk")
    ),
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
            first_rows(table.rows(steamid), FIRST_ROWS),
            reverse("admin:player_table", args=[steamid, name]),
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
    page = newest_first(request, table.rows(pk))
    return render(request, "table", table.title, table=table, page=page, player=player)
