"""An item that has left the market keeps no listing, offer or buy order.

Ending them frees the buyers' funds, and keeps a later import from reviving an old price.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.db.models import QuerySet

from economy.base import batching, sweeping
from economy.ledger import actors, locks
from offers import market_items
from offers.endings import causes
from offers.endings.causes import Cause
from offers.models import BuyOrder, Listing

BATCH_SIZE = 100  # players locked at a time


def end_all() -> None:
    """Every import calls this, and every sweep, for what an import missed or left unfinished."""
    _end_stranded(Listing, "seller", partial(causes.end_listings, cause=Cause.WITHDRAWN))
    end_orders = partial(causes.end_buy_orders, cause=Cause.WITHDRAWN, actor=actors.BEAT)
    _end_stranded(BuyOrder, "buyer", end_orders)


def _end_stranded(
    model: type[Listing | BuyOrder], player: str, end: Callable[[list[Any]], None]
) -> None:
    stranded: QuerySet[Any] = model.objects.filter(~market_items.OF_ONE, quantity__gt=0)
    stranded = stranded.order_by("pk")

    @locks.transaction()
    def end_batch(ids: Sequence[int]) -> None:
        batch = stranded.filter(pk__in=ids)
        locks.lock_players(*batch.values_list(player, flat=True))
        end(list(batch))

    with sweeping.isolated(f"Each stranded {model.__name__}"):
        for ids in batching.ids_of(stranded, BATCH_SIZE):
            sweeping.in_halves(ids, end_batch, subject=f"Stranded {model.__name__}")
