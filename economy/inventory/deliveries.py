"""From Steam's escrow to a player. Nothing about the receiver stops a delivery."""

from datetime import timedelta
from typing import NamedTuple

from django.conf import settings

from economy.base.errors import Refusal
from economy.base.sql import Statement
from economy.catalog import currencies
from economy.catalog.models import WALLET
from economy.inventory import changes, classes, restored
from economy.inventory.dispatches import NotTradable, marked_copy
from economy.inventory.trade_requests import TradeRequest
from economy.ledger import assets, claims, clawback, holders, locks
from economy.ledger.drafts import Draft, successor_of
from economy.ledger.holders import ESCROW, MINT, Account, Holder
from economy.ledger.models import Asset, Kind, Move, Origin
from economy.ledger.postings import InsufficientFunds, post


class _Escrowed(NamedTuple):
    market_lock: str | None
    resale_lock: str | None
    is_claimed: bool
    asset: Asset


_SENDER = Statement("sender_of", "SELECT sender_id FROM ledger_asset WHERE id = %(id)s", row=int)
_IS_CLAIMED = claims.exists_sql("%(receiver)s", "asset.sender_id", itemdef="asset.itemdef_id")
_ESCROWED = Statement(
    "escrowed_for_delivery",
    f"""SELECT itemdef.properties ->> '{classes.MARKET_LOCK_PROPERTY}' AS market_lock,
            itemdef.properties ->> '{classes.RESALE_LOCK_PROPERTY}' AS resale_lock,
            {_IS_CLAIMED} AS is_claimed, {assets.COLUMNS}
        FROM ledger_asset AS asset JOIN catalog_itemdef AS itemdef ON itemdef.id = itemdef_id
        WHERE asset.id = %(id)s""",
    row=_Escrowed,
)


class NotUnowned(Refusal):
    code = "not_unowned"


def deliver(request: TradeRequest) -> int | None:
    """Take the locks and post. Return the receiver's new asset, or None for a currency."""
    classes.require_context(request.contextid)
    draft = request.draft(Kind.STEAM_RETURN if request.is_undo else Kind.STEAM_DELIVERY)
    if request.asset_id:
        return _deliver_item(request, draft)
    _deliver_currency(request, draft)
    return None


def _deliver_item(request: TradeRequest, draft: Draft) -> int:
    sender = _SENDER.first(id=request.asset_id)
    if sender is None:
        raise NotUnowned(f"Item {request.asset_id} is not unowned")
    locks.queue_player_locks(request.owner, sender)
    row = _ESCROWED.one(id=request.asset_id, receiver=request.owner)
    escrowed = row.asset
    if escrowed.quantity == 0:
        raise NotUnowned(f"Item {escrowed.pk} has already been delivered")
    changes.require_units(escrowed, request.amount)

    receiver = holders.player(request.owner)
    if escrowed.origin == Origin.ROLLBACK and _was_minted(escrowed):
        # With `leave_original` on both calls, the first has already made the one copy.
        delivered = successor_of(escrowed, receiver, origin=escrowed.origin)
        restored.add_copy(draft, escrowed, delivered, request.amount)
    elif request.leave_original:
        delivered = marked_copy(escrowed, receiver)
        restored.add_copy(draft, None, delivered, request.amount)
    else:
        delivered = draft.transfer(escrowed, receiver, request.amount, origin=escrowed.origin)
    if not request.is_undo:
        restrictions = (row.market_lock, row.resale_lock) if request.is_market else ()
        lock_days = max(map(classes.market_lock_days, restrictions), default=0)
        _hand_over(delivered, draft, lock_days=lock_days)
    elif escrowed.sender_id != request.owner:
        _restore(delivered, escrowed)
    post(draft)
    if row.is_claimed:
        clawback.settle_claims(escrowed=escrowed, delivered=delivered)
    return delivered.pk


def _hand_over(delivered: Asset, draft: Draft, *, lock_days: int) -> None:
    delivered.origin, delivered.properties = Origin.TRADE, {}
    delivered.settles_at = draft.created_at + timedelta(seconds=settings.STEAM_SETTLE_SECONDS)
    if lock_days:
        delivered.tradable_after = draft.created_at + timedelta(days=lock_days)


def _restore(delivered: Asset, escrowed: Asset) -> None:
    """Undo `_hand_over`: the receiver gets the item as they once sent it, if they did."""
    before = Asset.objects.filter(pk=escrowed.parent_id).values("parent")
    sent = Asset.objects.filter(pk__in=before, sender=delivered.owner_id).first()
    if sent is None:
        delivered.origin, delivered.properties = Origin.TRADE, {}
        return
    delivered.properties, delivered.tradable_after = sent.properties, sent.tradable_after
    if delivered.is_copy == sent.is_copy:
        delivered.origin = sent.origin


def _was_minted(escrowed: Asset) -> bool:
    return Move.objects.filter(target_asset=escrowed, source_account=Account.MINT).exists()


def _deliver_currency(request: TradeRequest, draft: Draft) -> None:
    currency = currencies.get_currency(request.currency_id)
    if currency.pk == WALLET:
        raise NotTradable(f"Currency {WALLET} is not tradable")
    locks.lock_player(request.owner)
    source = _source_of_copy(request) if request.leave_original else ESCROW
    draft.pay(source, holders.player(request.owner), request.amount, currency.pk)
    try:
        post(draft)
    except InsufficientFunds:
        raise NotUnowned(f"Less than {request.amount} of {currency} is unowned") from None


def _source_of_copy(request: TradeRequest) -> Holder:
    """Pooled currency has no id, so only the reference tells whether its copy is already made."""
    of_trade = Move.objects.filter(
        posting__reference=str(request.reference), currency=request.currency_id
    )
    moves = list(of_trade)
    if not any(move.source == MINT and move.target == ESCROW for move in moves):
        return MINT
    waiting = sum(m.amount * ((m.target == ESCROW) - (m.source == ESCROW)) for m in moves)
    if waiting < request.amount:
        raise NotUnowned("The copy has already been delivered")
    return ESCROW
