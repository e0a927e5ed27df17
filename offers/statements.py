"""A player's own records, newest first: the wallet's statement, and sales and purchases."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from economy.base.errors import NotFound
from economy.base.parsing import INT64_MAX
from economy.catalog import names
from economy.catalog.models import WALLET, ItemDef
from economy.ledger import holders
from economy.ledger.holders import Account, Holder
from economy.ledger.models import Kind, Move, Posting
from offers import paging
from offers.models import Sale
from offers.paging import Page

LINES_PER_PAGE = 50
LINES_PER_CHUNK = 500

# One statement, so that the balance and the moves taken off it are of the same moment.
_BALANCE_AFTER = f"""
    WITH later AS NOT MATERIALIZED (
        SELECT * FROM ledger_move WHERE currency_id = {WALLET} AND created_at >= %(at)s
            AND (created_at > %(at)s OR posting_id > %(posting)s)
    )
    SELECT available
        + (SELECT coalesce(sum(amount), 0) FROM later
           WHERE source_player_id = %(steamid)s AND source_account = '{Account.PLAYER}')
        - (SELECT coalesce(sum(amount), 0) FROM later
           WHERE target_player_id = %(steamid)s AND target_account = '{Account.PLAYER}')
    FROM ledger_balance WHERE player_id = %(steamid)s AND currency_id = {WALLET}"""


class Line(NamedTuple):
    """What one posting did to the wallet, in cents. `balance` is what could be spent after it."""

    posting_id: int
    created_at: datetime
    kind: str
    label: str  # the kind in words, from this player's side
    item: ItemDef | None
    quantity: int  # of the item
    change: int
    held_change: int
    debt_change: int
    fee: int  # already taken off `change`
    balance: int
    asset_id: int | None = None  # as this player held it, if just one of theirs moved

    @property
    def cents(self) -> int:
        """The sum that it is about, before the fee."""
        return abs(self.change or self.held_change or self.debt_change) + self.fee


def wallet_page(
    steamid: int,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    page: int = 0,
    count: int = LINES_PER_PAGE,
) -> Page[Line]:
    """Days are in the active time zone, and both are included."""
    moves = _wallet_moves(first_day, last_day)
    posting_ids = _newest_postings(steamid, moves, (page + 1) * count + 1)[page * count :]
    return Page(_lines(steamid, posting_ids[:count]), has_next=len(posting_ids) > count)


def wallet_lines(
    steamid: int, *, first_day: date | None = None, last_day: date | None = None
) -> Iterator[Line]:
    """The whole statement, read a chunk at a time."""
    remaining = moves = _wallet_moves(first_day, last_day)
    balance = None
    while lines := _lines(steamid, _newest_postings(steamid, remaining, LINES_PER_CHUNK), balance):
        yield from lines
        last = lines[-1]
        balance = last.balance - last.change
        remaining = moves.filter(created_at__lte=last.created_at).exclude(
            created_at=last.created_at, posting__gte=last.posting_id
        )


def wallet_line(steamid: int, posting_id: int) -> Line:
    moves = _wallet_moves(None, None).filter(Q(source_player=steamid) | Q(target_player=steamid))
    if posting_id > INT64_MAX or not moves.filter(posting=posting_id).exists():
        raise NotFound(_("Your statement has no such line"))
    return _lines(steamid, [posting_id])[0]


def count_wallet_lines(
    steamid: int,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    most: int = paging.MOST_ROWS_COUNTED,
) -> int:
    return len(_newest_postings(steamid, _wallet_moves(first_day, last_day), most))


def sales_of(steamid: int, *, since: datetime | None = None, search: str = "") -> QuerySet[Sale]:
    """For `paging.page_of`. Each has its item and listed asset; a reversed one has `reversal`."""
    return _history(Q(seller=steamid), since, search)


def purchases_of(
    steamid: int, *, since: datetime | None = None, search: str = ""
) -> QuerySet[Sale]:
    return _history(Q(buyer=steamid), since, search)


def _history(party: Q, since: datetime | None, search: str) -> QuerySet[Sale]:
    sales = Sale.objects.filter(party).select_related("itemdef", "listing__asset")
    if since is not None:
        sales = sales.filter(created_at__gte=since)
    return sales.filter(names.matching(search, "itemdef__")).order_by("-created_at", "-pk")


def _wallet_moves(first_day: date | None, last_day: date | None) -> QuerySet[Move]:
    moves, zone = Move.objects.filter(currency=WALLET), timezone.get_current_timezone()
    if first_day is not None:
        moves = moves.filter(created_at__gte=datetime.combine(first_day, time.min, zone))
    if last_day is not None:
        moves = moves.filter(created_at__lte=datetime.combine(last_day, time.max, zone))
    return moves


def _newest_postings(steamid: int, moves: QuerySet[Move], count: int) -> list[int]:
    # A branch for each side, so that each is read in the order of its own index.
    order = ("-created_at", "-posting_id")
    paid, received = (
        moves.filter(side).values_list("created_at", "posting_id").order_by(*order).distinct()
        for side in (Q(source_player=steamid), Q(target_player=steamid))
    )
    newest = paid[:count].union(received[:count]).order_by(*order)[:count]
    return [posting_id for _, posting_id in newest]


def _lines(steamid: int, posting_ids: list[int], balance: int | None = None) -> list[Line]:
    """`balance` is that after the first posting, if the caller knows it."""
    if not posting_ids:
        return []
    postings = Posting.objects.in_bulk(posting_ids)
    moves_of = defaultdict(list)
    for move in Move.objects.filter(posting__in=posting_ids).order_by("pk"):
        moves_of[move.posting_id].append(move)
    subjects = {pk: _subject(postings[pk], moves_of[pk]) for pk in posting_ids}
    items = ItemDef.objects.in_bulk({itemdefid or 0 for itemdefid, _ in subjects.values()})
    if balance is None:
        balance = _balance_after(steamid, postings[posting_ids[0]])
    lines = []
    for pk in posting_ids:
        itemdefid, quantity = subjects[pk]
        line = _line(steamid, postings[pk], moves_of[pk], items.get(itemdefid), quantity, balance)
        lines.append(line)
        balance -= line.change
    return lines


def _line(
    steamid: int,
    posting: Posting,
    moves: list[Move],
    item: ItemDef | None,
    quantity: int,
    balance: int,
) -> Line:
    def change_of(holder: Holder) -> int:
        money = (move for move in moves if move.currency_id == WALLET)
        return sum(m.amount * ((m.target == holder) - (m.source == holder)) for m in money)

    me = holders.player(steamid)
    label, fee = posting.get_kind_display(), 0
    if posting.kind == Kind.SALE:
        is_seller = any(move.itemdef_id and move.source == me for move in moves)
        label, fee = (
            (gettext_noop("Sold"), change_of(holders.FEES))
            if is_seller
            else (gettext_noop("Bought"), 0)
        )
    asset_ids = {move.source_asset_id for move in moves if move.source == me}
    asset_ids |= {move.target_asset_id for move in moves if move.target == me}
    asset_ids.discard(None)
    return Line(
        posting_id=posting.pk,
        created_at=posting.created_at,
        kind=posting.kind,
        label=label,
        item=item,
        quantity=quantity,
        change=change_of(me),
        held_change=change_of(holders.hold(steamid)),
        debt_change=-change_of(holders.debt(steamid)),
        fee=fee,
        balance=balance,
        asset_id=asset_ids.pop() if len(asset_ids) == 1 else None,
    )


def _subject(posting: Posting, moves: list[Move]) -> tuple[Any, int]:
    """The itemdefid that a posting is about, if there is just one, and how many units moved."""
    units = [move for move in moves if move.itemdef_id is not None]
    if len({move.itemdef_id for move in units}) == 1:
        return units[0].itemdef_id, sum(move.amount for move in units)
    is_for_buy_order = posting.kind in (Kind.HOLD, Kind.RELEASE)
    return posting.details.get("itemdefid") if is_for_buy_order else None, 0


def _balance_after(steamid: int, posting: Posting) -> int:
    # Not a `Statement`: the best plan depends on the player and the date.
    parameters: dict[str, Any] = {
        "steamid": steamid,
        "at": posting.created_at,
        "posting": posting.pk,
    }
    with connection.cursor() as cursor:
        cursor.execute(_BALANCE_AFTER, parameters)
        return int(cursor.fetchone()[0])
