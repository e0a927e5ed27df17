"""The moves of a player and of an asset, newest first, in a bounded number of queries."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from economy.base.sql import Statement
from economy.ledger.models import Move


class _Ancestor(NamedTuple):
    id: int
    left_by: int  # the posting that took the units on


_ANCESTORS = Statement(
    "ancestors_of_asset",
    """WITH RECURSIVE line AS (
           SELECT id, parent_id, posting_id, NULL::bigint AS left_by
           FROM ledger_asset WHERE id = %(id)s
           UNION ALL
           SELECT parent.id, parent.parent_id, parent.posting_id, line.posting_id
           FROM line JOIN ledger_asset AS parent ON parent.id = line.parent_id
       )
       SELECT id, left_by FROM line WHERE left_by IS NOT NULL LIMIT %(most)s""",
    row=_Ancestor,
)


def moves_of_player(steamid: int, *, since: datetime, before: datetime, most: int) -> list[int]:
    """The ids of the newest moves into or out of the player's accounts."""
    period = Move.objects.filter(created_at__gte=since, created_at__lt=before)
    newest = period.order_by("-created_at", "-pk").values_list("created_at", "pk")
    # A query for each side, so that each walks its own index and stops early.
    found = {*newest.filter(source_player=steamid)[:most]}
    found |= {*newest.filter(target_player=steamid)[:most]}
    return [pk for _, pk in sorted(found, reverse=True)[:most]]


def provenance_of(asset_id: int, *, most: int) -> QuerySet[Move]:
    """The asset's own moves, and what reached its ancestors before its units left them."""
    touching = Q(source_asset=asset_id) | Q(target_asset=asset_id)
    for ancestor in _ANCESTORS.run(id=asset_id, most=most):
        touching |= Q(target_asset=ancestor.id, posting__lte=ancestor.left_by)
    return Move.objects.filter(touching).order_by("-created_at", "-pk")[:most]
