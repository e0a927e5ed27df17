"""The one way in: every change of money or items is written by `post`."""

from typing import Any

from django.db import DataError, IntegrityError
from psycopg2 import errorcodes

from economy.base.errors import Refusal
from economy.base.parsing import INT64_MAX
from economy.base.sql import to_array, to_json, to_jsonb
from economy.catalog.models import WALLET
from economy.ledger import holders, locks, posting_sql
from economy.ledger.actors import STEAM
from economy.ledger.drafts import Draft, DraftMove
from economy.ledger.holders import Account
from economy.ledger.marks import journal, trade_locks
from economy.ledger.marks.flows import Payment, parties_to
from economy.ledger.models import Asset, Balance, Kind
from economy.ledger.models.states import STATE_FIELDS


class InsufficientFunds(Refusal):
    code = "insufficient_balance"
    message = "Insufficient balance"


class NotEnoughUnits(Refusal):
    code = "not_enough_units"
    message = "The stack does not hold that many units"


class AlreadyRemedied(Refusal):
    code = "already_remedied"
    message = "This has already been reversed"


class AmountTooLarge(Refusal):
    code = "amount_too_large"
    message = f"No balance or stack can exceed {INT64_MAX}"


_REFUSAL_BY_CONSTRAINT: dict[str, type[Refusal]] = {
    "balance_not_negative": InsufficientFunds,
    "escrow_not_negative": InsufficientFunds,
    "stack_not_negative": NotEnoughUnits,
    "remedied_once": AlreadyRemedied,
}

_NEW_ASSET_FIELDS = (
    *("itemdef_id", "owner_id", "sender_id", "tags", "properties", "origin", "is_copy"),
    *("is_sandbox", "tradable_after", "settles_at", "parent_id", "original_id"),
)
_EDITABLE_FIELDS = ("tags", "properties", "tradable_after", "modified_at")


def post(draft: Draft) -> int:
    """Write the draft whole or refuse it, and return the posting's id.

    The caller holds the lock of every player in it. The draft's assets come back as they now
    stand. Marked credit stays marked wherever it goes, and what is bought with it or from a debtor
    is trade-locked. A credit to a debtor is followed at once by a posting that repays the debt.
    """
    players = _players_in(draft)
    locks.require_locked(players)
    if any(move.amount > INT64_MAX for move in draft.moves):
        raise AmountTooLarge
    credited = {m.target.steamid for m in draft.moves if _credits_a_player(m)}
    sellers = trade_locks.sellers_in(draft)
    payments = journal.payments_in(draft)
    written = _write(draft, players, credited, sellers, payments)
    _refresh_assets(draft, written.id, written.asset_ids)
    flow = journal.carry_marks(draft, written.id, payments, written.before)
    trade_locks.lock_purchases(draft, written.id, flow, debtors=written.debtors)
    new_debtors = {m.source.steamid for m in draft.moves if m.source.account == Account.DEBT}
    if debtors := set(written.debtors) | (new_debtors & credited):
        _repay_debts(debtors, after=draft)
    return written.id


def _write(
    draft: Draft,
    players: set[int],
    credited: set[int | None],
    sellers: set[int],
    payments: list[Payment],
) -> posting_sql.Written:
    parties = parties_to(payments) | sellers
    slots = {id(asset): slot for slot, asset in enumerate(draft.new_assets, start=1)}
    new_assets = [_new_asset_row(asset, slots[id(asset)]) for asset in draft.new_assets]
    edits = {str(pk): _pick(asset, _EDITABLE_FIELDS) for pk, asset in draft.edited_assets.items()}
    stale = _stale_inventories(draft)
    statement = posting_sql.statement_for(
        creates=bool(new_assets),
        describes=any(row["has_state"] for row in new_assets),
        edits=bool(edits),
        remedies=bool(draft.remedies),
        owes_flush=bool(stale),
        seeks_marks=bool(parties),
        undoes_marks=bool(payments) and draft.reverses is not None,
    )
    try:
        return statement.one(
            kind=str(draft.kind),
            door=str(draft.actor.door),
            actor=draft.actor.name,
            reason=draft.reason,
            reference=draft.reference,
            details=to_jsonb(draft.details),
            reverses=draft.reverses,
            now=draft.created_at,
            new_assets=to_jsonb(new_assets),
            edits=to_jsonb(edits),
            edited_ids=to_array(draft.edited_assets),
            moves=to_json([_move_row(move, slots) for move in draft.moves]),
            remedies=to_json(draft.remedies),
            stale=to_array(stale),
            players=to_array(players),
            credited=to_array(credited | sellers),
            parties=to_array(parties),
            payers=to_array(each.source.steamid for each in payments),
        )
    except (IntegrityError, DataError) as error:
        cause: Any = error.__cause__
        if cause.pgcode == errorcodes.NUMERIC_VALUE_OUT_OF_RANGE:
            raise AmountTooLarge from error
        if refusal := _REFUSAL_BY_CONSTRAINT.get(cause.diag.constraint_name):
            raise refusal from error
        raise


def _pick(asset: Asset, fields: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(asset, name) for name in fields}


def _new_asset_row(asset: Asset, slot: int) -> dict[str, Any]:
    row = _pick(asset, _NEW_ASSET_FIELDS)
    return row | {"slot": slot, "has_state": any(row[name] for name in STATE_FIELDS)}


def _move_row(move: DraftMove, slots: dict[int, int]) -> dict[str, Any]:
    return {
        "amount": move.amount,
        "currency_id": move.currency_id,
        "itemdef_id": move.itemdef_id,
        "source_account": move.source.account,
        "source_player_id": move.source.steamid,
        "source_asset_id": move.source_asset and move.source_asset.pk,
        "target_account": move.target.account,
        "target_player_id": move.target.steamid,
        "target_asset_id": move.target_asset and move.target_asset.pk,
        "target_slot": slots.get(id(move.target_asset)),
        "lot_id": move.lot and move.lot.move_id,
        "lot_offset": move.lot and move.lot.offset,
    }


def _players_in(draft: Draft) -> set[int]:
    steamids = {side.steamid for move in draft.moves for side in (move.source, move.target)}
    steamids |= {move.source_asset.sender_id for move in draft.moves if move.source_asset}
    return {steamid for steamid in steamids if steamid is not None}


def _credits_a_player(move: DraftMove) -> bool:
    return move.currency_id is not None and move.target.account == Account.PLAYER


def _stale_inventories(draft: Draft) -> list[int | None]:
    """Steam knows what it asked for itself, and never shows the wallet."""
    if draft.actor == STEAM and draft.kind != Kind.REPAYMENT:
        return []
    shown = [move for move in draft.moves if move.currency_id != WALLET]
    sides = [side for move in shown for side in (move.source, move.target)]
    return list({side.steamid for side in sides if side.account == Account.PLAYER})


def _refresh_assets(draft: Draft, posting_id: int, asset_ids: list[int]) -> None:
    for asset, asset_id in zip(draft.new_assets, asset_ids, strict=True):
        asset.id, asset.original_id = asset_id, asset.original_id or asset_id
        asset.posting_id, asset.acquired_at, asset.quantity = posting_id, draft.created_at, 0
        asset._state.adding = False
    for move in draft.moves:
        for stack, change in (move.source_asset, -move.amount), (move.target_asset, move.amount):
            if stack is not None:
                stack.quantity += change
                stack.changed_at = draft.created_at


def _repay_debts(steamids: set[Any], *, after: Draft) -> None:
    draft = Draft(kind=Kind.REPAYMENT, actor=after.actor, created_at=after.created_at)
    for owing in Balance.objects.filter(player__in=steamids, debt__gt=0).order_by("pk"):
        payer, amount = owing.player_id, min(owing.available, owing.debt)
        draft.pay(holders.player(payer), holders.debt(payer), amount, owing.currency_id)
    if draft.moves:
        post(draft)
