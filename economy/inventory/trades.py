"""Steam's two trade calls: each happens once, however often it is sent."""

from functools import partial

from economy.base.errors import Refusal
from economy.inventory import deliveries, dispatches
from economy.inventory.trade_requests import TradeRequest
from economy.inventory.verdicts import Verdict, decide_once
from economy.ledger import cases, claims, locks
from economy.ledger.drafts import Draft
from economy.ledger.models import Case
from economy.ledger.postings import post
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import ensure_player

SET_UNOWNED, SET_OWNED = "TradeSetUnowned", "TradeSetOwned"


def set_unowned(request: TradeRequest) -> Verdict:
    """Move units to Steam's escrow. Only a refusal that is returned is final."""

    def decide() -> Verdict:
        locks.queue_player_locks(request.owner)
        try:
            draft = _draft_dispatch(request)
        except Refusal as refusal:
            _report_failed_undo(SET_UNOWNED, request, refusal)
            return Verdict(refusal=refusal)
        if not request.is_undo:
            gate.require_unpaused(Scope.STEAM, [asset.itemdef_id for asset in draft.new_assets])
        post(draft)
        return Verdict(draft.new_assets[0].pk if request.asset_id else None)

    return decide_once(SET_UNOWNED, request.key, request.amount, decide)


def set_owned(request: TradeRequest) -> Verdict:
    """Move units out of escrow. No refusal is final, so a call that came early can come again."""

    def decide() -> Verdict:
        try:
            return Verdict(deliveries.deliver(request))
        except Refusal as refusal:
            locks.after_refusal(partial(_report_failed_undo, SET_OWNED, request, refusal))
            raise

    return decide_once(SET_OWNED, request.key, request.amount, decide)


def _draft_dispatch(request: TradeRequest) -> Draft:
    if not request.is_rollback:
        return dispatches.draft_dispatch(request)
    # Steam wants back what it delivered, which a claim may have collected.
    with locks.savepoint():
        asset_id = claims.undo_collection(steamid=request.owner, asset_id=request.asset_id)
        return dispatches.draft_dispatch(request._replace(asset_id=asset_id))


def _report_failed_undo(method: str, request: TradeRequest, refusal: Refusal) -> None:
    if not request.is_undo:
        return
    ensure_player(request.owner)
    cases.open_case(
        topic=Case.Topic.FAILED_STEAM_ROLLBACK,
        key=f"{method}:{request.key}",
        steamid=request.owner,
        summary=f"Steam could not roll back trade {request.reference}. {refusal}",
        method=method,
        assetid=request.asset_id or None,
        currencyid=request.currency_id or None,
        amount=request.amount,
        reference=request.reference,
        error=str(refusal),
    )
