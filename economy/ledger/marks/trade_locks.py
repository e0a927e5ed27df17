"""The trade lock on what is bought with marked credit, or from a seller in debt."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Case, DateTimeField, Exists, OuterRef, Subquery, Value, When

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger.drafts import Draft, DraftMove
from economy.ledger.marks.flows import Flow, Place
from economy.ledger.models import Balance, Kind, Mark
from economy.ledger.models.states import STATE_COLUMNS

# Whether to lock is learnt from the statement that writes the sale, so the lock follows it.
_LOCK = Statement(
    "lock_purchase",
    f"""WITH locked AS (
            UPDATE ledger_asset SET tradable_after = %(until)s WHERE id = %(asset)s
            RETURNING id, {STATE_COLUMNS})
        INSERT INTO ledger_assetstate (asset_id, posting_id, {STATE_COLUMNS})
        SELECT id, %(posting)s, {STATE_COLUMNS} FROM locked""",
)


def full_lock_end(start: datetime) -> datetime | None:
    """When a trade lock or a mark that starts then ends. None if locks are turned off."""
    hours = settings.PURCHASE_TRADE_LOCK_HOURS
    return start + timedelta(hours=hours) if hours else None


def seller_lock_end(seller: str) -> Case:
    """An annotation: until when a purchase from the player in that field would be locked."""
    now = clock.now()
    debts = Balance.objects.filter(player=OuterRef(seller), debt__gt=0)
    repaid = Mark.objects.filter(player=OuterRef(seller), repaid_debt=True, ends_at__gt=now)
    return Case(
        When(Exists(debts), then=Value(full_lock_end(now), DateTimeField())),
        default=Subquery(repaid.order_by("-ends_at").values("ends_at")[:1]),
    )


def sellers_in(draft: Draft) -> set[int]:
    return {move.source.steamid for move in _goods_in(draft) if move.source.steamid is not None}


def lock_purchases(draft: Draft, posting_id: int, flow: Flow, *, debtors: Collection[int]) -> None:
    """Call once the draft is written. A lock that it has already is only ever made longer."""
    for move in _goods_in(draft):
        until = max(_lock_ends(move, draft, flow, debtors), default=None)
        bought = move.target_asset
        if until and bought and until > (bought.tradable_after or draft.created_at):
            bought.tradable_after = until
            _LOCK.queue(asset=bought.pk, until=until, posting=posting_id)


def _goods_in(draft: Draft) -> list[DraftMove]:
    return [move for move in draft.moves if move.target_asset] if draft.kind == Kind.SALE else []


def _lock_ends(
    move: DraftMove, draft: Draft, flow: Flow, debtors: Collection[int]
) -> Iterator[datetime]:
    seller, buyer = move.source.steamid, move.target.steamid
    if seller in debtors and (end := full_lock_end(draft.created_at)):
        yield end
    if seller is not None and buyer is not None:
        # A debt that marked credit repaid comes back if that credit was stolen.
        stamps = (*flow.spent[buyer], *flow.marks[Place(seller, repaid_debt=True)])
        yield from (stamp.ends_at for stamp in stamps)
