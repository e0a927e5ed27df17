"""Closes the offers that nobody reads. Any number of sweeps may run at once."""

from collections.abc import Sequence

from economy.base import batching, clock, sweeping
from offers import validity
from offers.counters import validity as counter_validity
from offers.endings import withdrawals
from offers.models import Offer, Sweep

BATCH_SIZE = 500  # rows locked at a time, for some milliseconds


def sweep() -> int:
    """Check every active offer's time, item and funds, however long the last sweep was ago."""
    withdrawals.end_all()
    active = Offer.objects.filter(status=Offer.Status.ACTIVE).order_by("pk")
    closed = 0
    # Offers made after this point are left for the next sweep, so that this one ends.
    if newest := active.last():
        for batch in batching.ids_of(active.filter(pk__lte=newest.pk), BATCH_SIZE):
            closed += sum(sweeping.in_halves(batch, _close_invalid, subject="Offer"))
    counter_validity.sweep()
    Sweep.objects.bulk_create(
        [Sweep(pk=1, finished_at=clock.now(), offers_closed=closed)],
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["finished_at", "offers_closed"],
    )
    return closed


def last_sweep() -> Sweep | None:
    return Sweep.objects.first()


def _close_invalid(offer_ids: Sequence[int]) -> int:
    return validity.close_invalid(list(offer_ids))
