"""A preview is the rollback itself, rehearsed. So confirming does exactly that, or nothing."""

from collections.abc import Iterable

from django.db.models import Max, Prefetch

from economy.base.errors import Busy, InvalidInput, NotFound, Refusal
from economy.base.parsing import parse_reason
from economy.ledger import actors, claims, locks
from economy.ledger.actors import Actor
from economy.ledger.actors import NeedsSupervisor as NeedsSupervisor
from economy.ledger.debt_limit import allowances
from economy.ledger.models import Asset, Claim, Move, Posting
from economy.ledger.postings import AlreadyRemedied
from economy.ledger.rollback import previews
from economy.ledger.rollback.plans import Step, reversed_among
from economy.ledger.rollback.previews import Preview
from economy.ledger.rollback.steps import reverse

MOST_STEPS = 1000


class PreviewOutdated(Refusal):
    code = "preview_outdated"
    message = "Something changed since the preview, so nothing was done"


def preview(steps: Iterable[Step]) -> Preview:
    """Change nothing. Refuse if any step cannot be done."""
    with locks.rehearsal():
        return _run(steps, actors.agent("preview"), "preview")[0]


@locks.transaction()
def perform(
    steps: Iterable[Step], *, token: str, actor: Actor, reason: str, may_mint: bool
) -> list[int]:
    """Reverse the postings, newest first, as the preview with this token showed.

    Return the ids of the reversals. Whoever may not mint is held to the debt limit too.
    """
    reason = parse_reason(reason)
    try:
        done, reversal_ids = _run(steps, actor, reason)
    except (Busy, InvalidInput, NotFound):
        raise
    except Refusal as refusal:
        raise PreviewOutdated(f"{PreviewOutdated.message}. {refusal}") from refusal
    if done.token != token:
        raise PreviewOutdated
    if not may_mint:
        if done.mints:
            raise NeedsSupervisor
        allowances.spend(actor, done.new_debt)
    return reversal_ids


def _run(steps: Iterable[Step], actor: Actor, reason: str) -> tuple[Preview, list[int]]:
    ordered = sorted({step.posting_id: step for step in steps}.values(), reverse=True)
    if not 0 < len(ordered) <= MOST_STEPS:
        raise InvalidInput(f"A rollback takes from 1 to {MOST_STEPS} postings")
    in_order = Move.objects.select_related("source_asset").order_by("pk")
    with_moves = Posting.objects.prefetch_related(Prefetch("moves", in_order))
    postings = with_moves.in_bulk([step.posting_id for step in ordered])
    if unknown := [step.posting_id for step in ordered if step.posting_id not in postings]:
        raise NotFound(f"There is no posting {unknown[0]}")
    sides = (s for p in postings.values() for m in p.moves.all() for s in (m.source, m.target))
    steamids = {side.steamid for side in sides if side.steamid is not None}
    locks.lock_players(*steamids)
    if done := reversed_among(list(postings.values())):
        raise AlreadyRemedied(f"{postings[max(done)]} has already been reversed")

    # Under their locks, every later posting that touches these players is one of ours.
    last_id = Posting.objects.aggregate(last=Max("pk"))["last"]
    reversal_ids = [
        reverse(postings[step.posting_id], step, actor=actor, reason=reason) for step in ordered
    ]
    moves = _moves_since(last_id, steamids)
    arrived = Asset.objects.filter(pk__in={m.target_asset_id for m in moves}, quantity__gt=0)
    if claims.collect(list(arrived)):
        moves = _moves_since(last_id, steamids)
    laid = Claim.objects.filter(posting__in=reversal_ids).select_related("asset", "lot")
    return previews.summarise(ordered, moves, laid), reversal_ids


def _moves_since(posting_id: int, steamids: set[int]) -> list[Move]:
    later = Move.objects.filter(posting__gt=posting_id).select_related("posting").order_by("pk")
    return [m for m in later if m.source_player_id in steamids or m.target_player_id in steamids]
