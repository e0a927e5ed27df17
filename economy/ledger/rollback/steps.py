"""Reverses one posting. Every player in it is locked."""

from economy.base.errors import Refusal
from economy.ledger import assets, debts, holders, hooks, tracing
from economy.ledger.actors import Actor
from economy.ledger.clawback import Clawback
from economy.ledger.drafts import Draft, Lot, successor_of
from economy.ledger.holders import Account, Holder
from economy.ledger.models import Asset, Kind, Move, Origin, Posting
from economy.ledger.postings import post
from economy.ledger.rollback import plans


class CannotRollBack(Refusal):
    code = "cannot_roll_back"


def reverse(posting: Posting, step: plans.Step, *, actor: Actor, reason: str) -> int:
    """`posting` comes with its moves, in order."""
    if posting.kind not in plans.REVERSIBLE_KINDS:
        raise CannotRollBack(f"{posting} is not of a kind that can be rolled back")
    draft = Draft(kind=Kind.ROLLBACK, actor=actor, reason=reason, reverses=posting.pk)
    draft.details["one_sided"] = step.one_sided
    moves = list(posting.moves.all())
    if not moves:
        raise CannotRollBack(f"{posting} moved nothing")
    if posting.kind == Kind.SALE:
        # A request can wait for days, and meanwhile Steam may give the item back.
        if step.one_sided and plans.plan(posting).state == plans.State.HELD:
            raise CannotRollBack(
                f"{posting}: the buyer has the item, so a copy would double it. Roll it back afresh"
            )
        reversal_id = _reverse_sale(draft, moves, step)
    elif moves[0].source == holders.MINT:
        reversal_id = _reverse_grant(draft, moves, step.one_sided)
    else:
        reversal_id = _reverse_removal(draft, moves)
    hooks.posting_reversed.run(posting.pk, reversal_id)
    return reversal_id


def _reverse_sale(draft: Draft, moves: list[Move], step: plans.Step) -> int:
    refunds_buyer = step.refunds_buyer or not step.one_sided
    for move in moves:
        draft.remedy(move, move.amount)
        if move.itemdef_id is not None and step.one_sided:
            if refunds_buyer:
                _destroy_what_is_left(draft, move)
            _mint_copy(draft, move)
        elif move.itemdef_id is not None:
            for fragment, asset in _require_held(move):
                returned = draft.transfer(
                    asset, move.source, fragment.quantity, origin=Origin.ROLLBACK, lot=fragment.lot
                )
                # It was tradable when sold. A lock put on the buyer does not follow it back.
                returned.tradable_after = None
        elif move.target_player_id is not None:
            to = _payer_of(move) if refunds_buyer else holders.SINK
            debts.reclaim(draft, steamid=move.target_player_id, amount=move.amount, to=to)
        elif refunds_buyer:
            draft.pay(holders.FEES, _payer_of(move), move.amount)
    return post(draft)


def _reverse_grant(draft: Draft, moves: list[Move], one_sided: bool) -> int:
    [receiver] = {move.target_player_id for move in moves if move.target_player_id}
    if not one_sided:
        _require_held(*(move for move in moves if move.itemdef_id is not None))
    clawback = Clawback(draft, receiver)
    clawback.take_back(dict.fromkeys(moves, 0))
    return clawback.post()


def _reverse_removal(draft: Draft, moves: list[Move]) -> int:
    for move in moves:
        draft.remedy(move, move.amount)
        if move.currency_id is None:
            _mint_copy(draft, move)
        else:
            draft.pay(holders.MINT, move.source, move.amount, move.currency_id)
    return post(draft)


def _require_held(*moves: Move) -> list[tuple[tracing.Fragment, Asset]]:
    held = []
    for fragment in tracing.follow(*moves):
        move = fragment.path[0]
        if fragment.asset is None or not fragment.is_held_by(move.target_player_id):
            raise CannotRollBack(
                f"{move.posting}: player {move.target_player_id} no longer has the item. "
                "Unwind what followed first, or go one-sided"
            )
        if fragment.asset.is_settling:
            raise CannotRollBack(
                f"{move.posting}: Steam has only just delivered the item, and may still take it "
                "back. Try again in a few minutes"
            )
        held.append((fragment, fragment.asset))
    return held


def _destroy_what_is_left(draft: Draft, move: Move) -> None:
    """A buyer who gets the whole price back keeps no part of the stack."""
    for fragment in tracing.follow(move):
        if fragment.asset is not None and fragment.is_held_by(move.target_player_id):
            assets.require_settled(fragment.asset)
            draft.destroy(fragment.asset, fragment.quantity, lot=fragment.lot)


def _mint_copy(draft: Draft, move: Move) -> None:
    lost = Asset.objects.filter(pk=move.source_asset_id).get()
    copy = successor_of(lost, move.source, origin=Origin.ROLLBACK)
    copy.is_copy = True
    draft.mint(copy, move.amount, stands_in_for=Lot(move.pk))


def _payer_of(move: Move) -> Holder:
    """Money that was paid from a hold returns to the wallet: the buy order is no more."""
    return move.source._replace(account=Account.PLAYER)
