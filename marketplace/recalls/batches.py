"""Works through a recall's shares. A batch is one transaction, so a crash loses no progress."""

import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from django.db.models import QuerySet

from economy.base import sweeping
from economy.base.errors import Busy
from economy.ledger import actors, locks
from economy.ledger.models import Move
from economy.ledger.rollback import recalls
from economy.ledger.rollback.recalls import Tally
from economy.ledger.rollback.whereabouts import Whereabouts
from economy.players.models import Notification
from marketplace.recalls import service
from marketplace.recalls.models import FIGURES, Recall, Share

# A batch holds its players' locks, so it is kept to a fraction of a second.
POSTINGS_PER_BATCH = 300
SHARES_PER_BATCH = 100

# For each status that has work: the shares that wait, and the status that follows.
_STAGES: dict[str, tuple[str, str]] = {
    Recall.Status.PREVIEWING: (Share.Status.NEW, Recall.Status.PREVIEWED),
    Recall.Status.RUNNING: (Share.Status.PREVIEWED, Recall.Status.DONE),
}


def advance_all(*, seconds: float) -> None:
    for pk in Recall.objects.filter(status__in=_STAGES).order_by("pk").values_list("pk", flat=True):
        with sweeping.isolated(f"Recall {pk}"):
            advance(pk, seconds=seconds)


def advance(recall_id: int, *, seconds: float) -> None:
    """Work for about so long. One who finds another at work on the recall leaves it to them."""
    deadline = time.monotonic() + seconds
    with suppress(Busy):
        while _next_batch(recall_id) and time.monotonic() < deadline:
            pass


def _next_batch(recall_id: int) -> bool:
    """Say whether there may be more to do. If a batch fails, its shares go one by one."""
    shares: list[Share] = []
    try:
        with locks.transaction():
            recall = _take_turn(recall_id)
            shares = _waiting(recall) if recall else []
            if recall and shares:
                _work(recall, shares)
            elif recall:
                service.set_status(recall, _STAGES[recall.status][1])
    except Exception:
        if not shares:
            raise
        for share in shares:
            with sweeping.isolated(share, on_failure=partial(_fail, share)):
                _work_alone(share)
    return bool(shares)


@locks.transaction()
def _work_alone(share: Share) -> None:
    recall = _take_turn(share.recall_id)
    if recall and (found := list(_queue(recall).filter(pk=share.pk))):
        _work(recall, found)


def _fail(share: Share, failure: Exception) -> None:
    undone = Share.objects.filter(pk=share.pk).exclude(status=Share.Status.DONE)
    undone.update(status=Share.Status.FAILED, problem=str(failure) or type(failure).__name__)


def _take_turn(recall_id: int) -> Recall | None:
    """Its row is locked before any player."""
    with_work = Recall.objects.filter(pk=recall_id, status__in=_STAGES)
    return with_work.select_for_update(no_key=True, skip_locked=True).first()


def _queue(recall: Recall) -> QuerySet[Share]:
    return recall.shares.filter(status=_STAGES[recall.status][0]).order_by("pk")


def _waiting(recall: Recall) -> list[Share]:
    shares, postings = [], 0
    for share in _queue(recall)[:SHARES_PER_BATCH]:
        if postings < POSTINGS_PER_BATCH:
            shares.append(share)
            postings += len(share.posting_ids)
    return shares


def _work(recall: Recall, shares: Sequence[Share]) -> None:
    mints = _mints_of(recall, shares)
    if recall.status == Recall.Status.PREVIEWING:
        tallies = recalls.survey(mints, recall.terms, crafts=recall.mints)
        _record(shares, tallies, Share.Status.PREVIEWED)
        return
    tallies = recalls.perform(
        mints,
        recall.terms,
        actor=actors.agent(recall.agent),
        reason=recall.reason,
        reference=str(recall).lower(),
    )
    _record(shares, tallies, Share.Status.DONE)
    _tell(recall, {share.player_id for share in shares if share.made})


def _mints_of(recall: Recall, shares: Sequence[Share]) -> QuerySet[Move]:
    return recall.mints.filter(posting__in=[pk for share in shares for pk in share.posting_ids])


def _record(shares: Sequence[Share], tallies: dict[int, Tally], status: str) -> None:
    for share in shares:
        own = [tallies[pk] for pk in share.posting_ids if pk in tallies]
        share.status = status
        share.made = sum(tally.made for tally in own)
        share.refunded = sum(tally.refunded for tally in own)
        share.charged = sum(tally.charged for tally in own)
        for place in Whereabouts:
            setattr(share, place, sum(tally.units[place] for tally in own))
    # One plain statement, where `bulk_update` would build a CASE for every figure.
    Share.objects.bulk_create(
        shares, update_conflicts=True, unique_fields=["id"], update_fields=["status", *FIGURES]
    )


def _tell(recall: Recall, steamids: set[int]) -> None:
    """Once, however many shares a player has."""
    kind, facts = Notification.Kind.RECALLED, {"recall": recall.pk}
    told = Notification.objects.filter(player__in=steamids, kind=kind, facts=facts)
    Notification.objects.bulk_create(
        Notification(player_id=steamid, kind=kind, facts=facts)
        for steamid in steamids - set(told.values_list("player", flat=True))
    )
