"""Previewing a recall, starting it and stopping it. `batches` does the work."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from itertools import groupby

from django.db import transaction
from django.db.models import Max

from economy.base import clock
from economy.base.errors import InvalidInput, NotFound, Refusal
from economy.catalog import currencies
from economy.catalog.models import ItemDef
from economy.inventory.definitions import get_itemdefs
from economy.ledger.actors import Actor
from economy.ledger.rollback import PreviewOutdated, recalls
from marketplace.recalls.models import Recall, Share, Source
from offers.protection import usual_prices

MOST_ITEMS = 100
POSTINGS_PER_SHARE = 100
PREVIEW_LASTS = timedelta(minutes=30)
UNUSED_PREVIEW_KEPT = timedelta(days=7)

Status = Recall.Status


class WrongStatus(Refusal):
    code = "recall_status"


@transaction.atomic
def propose(
    *,
    itemdefids: Collection[int] = (),
    currency: int | None = None,
    sources: Collection[str],
    made_from: datetime,
    made_until: datetime,
    left_out: Collection[int] = (),
    worth: int | None = None,
) -> Recall:
    """Fix which units a recall is about, and what a lost one costs. Nothing is taken yet."""
    if bool(itemdefids) == (currency is not None) or len(itemdefids) > MOST_ITEMS:
        raise InvalidInput(f"Choose either one currency, or up to {MOST_ITEMS} items")
    if not sources or not set(sources) <= set(Source):
        raise InvalidInput("Choose how the units were made")
    if made_from >= min(made_until, clock.now()):
        raise InvalidInput("The window must start in the past, and end after it starts")
    items = sorted(set(itemdefids))
    _require_holdable(get_itemdefs(items).values())
    recall = Recall.objects.create(
        itemdefids=items,
        currency=None if currency is None else currencies.get_currency(currency),
        sources=sorted(sources),
        made_from=made_from,
        made_until=made_until,
        left_out=sorted(set(left_out)),
        worths=_going_prices(items, made_from) if worth is None else [worth] * len(items),
    )
    return _share_out(recall)


@transaction.atomic
def propose_again(recall: Recall, *, also_left_out: Collection[int] = ()) -> Recall:
    """The same choice at the same prices, as things stand now."""
    chosen = ("itemdefids", "currency", "sources", "made_from", "made_until", "worths")
    again = Recall.objects.create(
        **{name: getattr(recall, name) for name in chosen},
        left_out=sorted({*recall.left_out, *also_left_out}),
    )
    return _share_out(again)


def start(recall_id: int, *, actor: Actor, reason: str) -> None:
    """Confirm a preview, or go on with a recall that was stopped or left some shares undone."""
    recall = _lock(recall_id)
    if recall.status == Status.PREVIEWED and is_outdated(recall):
        raise PreviewOutdated("This preview is too old to act on. Preview the recall again")
    failed = recall.shares.filter(status=Share.Status.FAILED)
    retried = failed.update(status=Share.Status.PREVIEWED, problem="")
    if recall.status not in (Status.PREVIEWED, Status.STOPPED) and not retried:
        raise WrongStatus(f"{recall} is {recall.get_status_display().lower()}")
    recall.agent, recall.reason = actor.name, reason
    set_status(recall, Status.RUNNING)


def stop(recall_id: int) -> None:
    """Waits for the batch that is under way. What has been taken back stays taken."""
    recall = _lock(recall_id)
    if recall.status != Status.RUNNING:
        raise WrongStatus(f"{recall} is {recall.get_status_display().lower()}")
    set_status(recall, Status.STOPPED)


def is_outdated(recall: Recall) -> bool:
    return recall.changed_at + PREVIEW_LASTS < clock.now()


def has_more_been_made(recall: Recall) -> bool:
    """Whether the window has gained units since the preview, which it will not take."""
    if recall.made_until <= recall.created_at:
        return False
    newest = recall.shares.aggregate(pk=Max("posting_ids__0", default=0))["pk"]
    return recalls.unremedied(recall.mints).filter(posting__gt=newest).exists()


def set_status(recall: Recall, status: str) -> None:
    recall.status, recall.changed_at = status, clock.now()
    recall.save()


def prune() -> None:
    long_ago = clock.now() - UNUSED_PREVIEW_KEPT
    Recall.objects.filter(status=Status.PREVIEWED, changed_at__lt=long_ago).delete()


def _lock(recall_id: int) -> Recall:
    recall = Recall.objects.select_for_update(no_key=True).filter(pk=recall_id).first()
    if recall is None:
        raise NotFound(f"There is no recall {recall_id}")
    return recall


def _require_holdable(itemdefs: Collection[ItemDef]) -> None:
    for itemdef in itemdefs:
        if not itemdef.is_holdable:
            raise InvalidInput(f"{itemdef} is a {itemdef.type}. Name the items that it gives")


def _going_prices(itemdefids: list[int], before: datetime) -> list[int]:
    usual = usual_prices.of_items(itemdefids)
    recent = usual_prices.recent_prices(itemdefids, before=before)
    return [usual.get(pk) or recent.get(pk) or 0 for pk in itemdefids]


def _share_out(recall: Recall) -> Recall:
    # Newest first, so that a craft is undone before the one that made its materials.
    shares = sorted(_shares_of(recall), key=lambda share: -share.posting_ids[0])
    Share.objects.bulk_create(shares, batch_size=2000)
    return recall


def _shares_of(recall: Recall) -> Iterator[Share]:
    mints = recalls.unremedied(recall.mints).order_by("target_player_id", "-posting_id")
    pairs = mints.values_list("target_player_id", "posting_id").distinct()
    for steamid, rows in groupby(pairs.iterator(), lambda pair: pair[0]):
        ids = [posting_id for _, posting_id in rows]
        for at in range(0, len(ids), POSTINGS_PER_SHARE):
            part = ids[at : at + POSTINGS_PER_SHARE]
            yield Share(recall=recall, player_id=steamid, posting_ids=part)
