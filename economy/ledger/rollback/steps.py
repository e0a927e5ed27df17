"""Reverses one posting. Every player in it is locked."""

from itertools import filterfalse

from economy.base.errors import Refusal
from economy.ledger import holders, hooks, removals, tracing
from economy.ledger.actors import Actor
from economy.ledger.clawback import Clawback
from economy.ledger.drafts import Draft
from economy.ledger.models import Kind, Move, Posting
from economy.ledger.postings import post
from economy.ledger.rollback import copies, plans, sales
from economy.ledger.tracing import Fragment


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
        reversal_id = _reverse_sale(draft, moves, step)
    elif moves[0].source == holders.MINT:
        reversal_id = _reverse_grant(draft, moves, step.one_sided)
    else:
        reversal_id = _reverse_removal(draft, moves)
    hooks.posting_reversed.run(posting.pk, reversal_id)
    return reversal_id


def _reverse_sale(draft: Draft, moves: list[Move], step: plans.Step) -> int:
    fates = sales.sort_units(next(move for move in moves if move.itemdef_id is not None))
    if not step.one_sided:
        _require_held(fates.removed + fates.away)
    _require_held(fates.held)
    return sales.reverse(draft, moves, fates, refunds_buyer=step.refunds_buyer)


def _reverse_grant(draft: Draft, moves: list[Move], one_sided: bool) -> int:
    [receiver] = {move.target_player_id for move in moves if move.target_player_id}
    if not one_sided:
        _require_held(tracing.follow(*(move for move in moves if move.itemdef_id is not None)))
    clawback = Clawback(draft, receiver)
    clawback.take_back(dict.fromkeys(moves, 0))
    return clawback.post()


def _reverse_removal(draft: Draft, moves: list[Move]) -> int:
    for move in moves:
        if move.currency_id is None:
            owed = removals.not_counted(move)
            draft.remedy(move, sum(span.size for span in owed))
            copies.mint(draft, copies.as_it_left(move), owed)
        else:
            draft.remedy(move, move.amount)
            draft.pay(holders.MINT, move.source, move.amount, move.currency_id)
    return post(draft)


def _require_held(fragments: list[Fragment]) -> None:
    for fragment in filterfalse(plans.was_recalled, fragments):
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
