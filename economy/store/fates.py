"""What has become of the goods that an order delivered, and so whether it can be refunded."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from economy.base.sql import Statement
from economy.catalog.models import WALLET, ItemDef
from economy.ledger import tracing
from economy.ledger.models import Asset, Kind, Move
from economy.ledger.tracing import Fragment
from economy.store.models import Order, OrderLine


class _Shortfall(NamedTuple):
    posting_id: int
    created_at: datetime


# Cents are all alike, so a top-up is spent from the moment that the wallet first holds less than
# it. Held funds count as the wallet's, and debt counts against it.
_FIRST_SHORTFALL = Statement(
    "first_shortfall",
    f"""
    WITH changes AS (
        SELECT posting_id, created_at, sum(change) AS change FROM (
            SELECT posting_id, created_at, amount AS change FROM ledger_move
            WHERE target_player_id = %(steamid)s AND created_at >= %(since)s
                AND currency_id = {WALLET}
            UNION ALL SELECT posting_id, created_at, -amount FROM ledger_move
            WHERE source_player_id = %(steamid)s AND created_at >= %(since)s
                AND currency_id = {WALLET}
        ) AS sides WHERE posting_id >= %(posting)s GROUP BY 1, 2
    ), history AS (
        SELECT posting_id, created_at,
            available + held - debt + change - sum(change) OVER (ORDER BY posting_id DESC) AS funds
        FROM changes, ledger_balance WHERE player_id = %(steamid)s AND currency_id = {WALLET}
    )
    SELECT posting_id, created_at FROM history WHERE funds < %(amount)s ORDER BY posting_id LIMIT 1
    """,
    row=_Shortfall,
)


class State(Enum):
    IN_INVENTORY = auto()
    IN_WALLET = auto()
    UNDELIVERED = auto()
    TEST_CREDIT = auto()
    REMOVED = auto()
    CONSUMED = auto()
    CRAFTED = auto()
    MODIFIED = auto()
    SOLD = auto()
    SOLD_ON_STEAM = auto()
    TRADED = auto()
    LISTED_ON_STEAM = auto()
    IN_TRADE = auto()
    SPENT = auto()
    REFUNDED = auto()
    CHARGED_BACK = auto()


# The buyer has not consumed, modified or transferred these.
_REFUNDABLE = (
    *(State.IN_INVENTORY, State.IN_WALLET),
    *(State.UNDELIVERED, State.TEST_CREDIT, State.REMOVED),
)
_BY_DESTRUCTION: dict[str, State] = {
    Kind.EXCHANGE: State.CRAFTED,
    Kind.REMOVAL: State.REMOVED,
    Kind.ROLLBACK: State.REMOVED,
}


class Fate(NamedTuple):
    state: State
    quantity: int
    since: datetime | None = None
    is_owned: bool = False


@dataclass
class Parcel:
    """A line's units under one asset id: the last that they had while the buyer held them."""

    asset: Asset | None  # None for credit, and for what was never delivered
    fates: list[Fate] = field(default_factory=list)

    @property
    def quantity(self) -> int:
        return sum(fate.quantity for fate in self.fates)


class LineState(NamedTuple):
    line: OrderLine
    parcels: list[Parcel]

    @property
    def fates(self) -> list[Fate]:
        return [fate for parcel in self.parcels for fate in parcel.fates]

    @property
    def is_bundle(self) -> bool:
        itemdef = self.line.itemdef
        return itemdef is not None and itemdef.type == ItemDef.Type.BUNDLE


def are_refundable(fates: Sequence[Fate]) -> bool:
    return all(fate.state in _REFUNDABLE for fate in fates)


def trace(order: Order) -> list[LineState]:
    """The order is locked."""
    lines = list(order.lines.select_related("itemdef", "delivery", "reversal"))
    moves = Move.objects.filter(
        posting__in=[line.delivery_id for line in lines if line.delivery_id],
        target_asset__isnull=False,
    ).select_related("posting")
    by_posting = defaultdict[int | None, list[Fragment]](list)
    for fragment in tracing.follow(*moves.order_by("pk")):
        by_posting[fragment.path[0].posting_id].append(fragment)
    ids = {_last_id(each, order.player_id) for found in by_posting.values() for each in found}
    assets = Asset.objects.select_related("itemdef").in_bulk(ids)
    return [
        LineState(line, _parcels(order, line, by_posting[line.delivery_id], assets))
        for line in lines
    ]


def _last_id(fragment: Fragment, steamid: int) -> int | None:
    arrivals = [move for move in fragment.path.outline if move.target_player_id == steamid]
    return arrivals[-1].target_asset_id


def _parcels(
    order: Order, line: OrderLine, fragments: list[Fragment], assets: dict[int | None, Asset]
) -> list[Parcel]:
    if not fragments:
        return [Parcel(None, [_reversed(line, _fate_without_assets(order, line))])]
    parcels: dict[int, Parcel] = {}
    for fragment in sorted(fragments, key=lambda each: not each.is_held_by(order.player_id)):
        asset = assets[_last_id(fragment, order.player_id)]
        fate = _reversed(line, _fate_of(fragment, order.player_id))
        parcels.setdefault(asset.pk, Parcel(asset)).fates.append(fate)
    return [parcels[pk] for pk in sorted(parcels)]


def _reversed(line: OrderLine, fate: Fate) -> Fate:
    if line.reversed_at is None:
        return fate
    kind = line.reversal.kind if line.reversal else None
    is_disputed = kind == Kind.CHARGEBACK
    if kind == Kind.ROLLBACK:  # support took it back first, so only the order can tell
        is_disputed = line.order.status == Order.Status.CHARGED_BACK
    state = State.CHARGED_BACK if is_disputed else State.REFUNDED
    return Fate(state, fate.quantity, line.reversed_at)


def _fate_without_assets(order: Order, line: OrderLine) -> Fate:
    units = line.quantity if line.itemdef_id else line.worth
    if line.delivery is None:
        return Fate(State.TEST_CREDIT if order.is_delivered else State.UNDELIVERED, units)
    shortfall = _FIRST_SHORTFALL.first(
        steamid=order.player_id,
        posting=line.delivery_id,
        since=line.delivery.created_at,
        amount=line.worth,
    )
    if line.reversal and (not shortfall or shortfall.posting_id >= line.reversal.pk):
        return Fate(State.REMOVED, units, line.reversal.created_at)
    if shortfall:
        return Fate(State.SPENT, units, shortfall.created_at)
    return Fate(State.IN_WALLET, units, is_owned=True)


def _fate_of(fragment: Fragment, steamid: int) -> Fate:
    state, move = _decisive_move(fragment)
    since = move.created_at if move else None
    return Fate(state, fragment.quantity, since, fragment.is_held_by(steamid))


def _decisive_move(fragment: Fragment) -> tuple[State, Move | None]:
    """A trade that was rolled back is no handover, and a cancelled listing has left escrow."""
    last = fragment.path[-1]
    if handovers := fragment.handovers:
        first = handovers[0]
        if first.posting.kind == Kind.SALE:
            return State.SOLD, first
        return (State.SOLD_ON_STEAM if _is_market(first) else State.TRADED), first
    if fragment.is_in_escrow:
        return (State.LISTED_ON_STEAM if _is_market(last) else State.IN_TRADE), last
    ending = None if fragment.asset else _BY_DESTRUCTION.get(last.posting.kind, State.CONSUMED)
    change = next((move for move in fragment.path.outline if _modifies(move)), None)
    if change and ending in (None, State.REMOVED):
        return State.MODIFIED, change
    return (ending, last) if ending else (State.IN_INVENTORY, None)


def _modifies(move: Move) -> bool:
    """What survives an exchange has had a tool used on it."""
    survives = move.source_asset_id is not None and move.target_asset_id is not None
    return move.is_modification or (survives and move.posting.kind == Kind.EXCHANGE)


def _is_market(move: Move) -> bool:
    return bool(move.posting.details.get("is_market"))
