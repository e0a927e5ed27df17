"""Units that a rollback by 0.1.0 doubled: it copied a whole sale, whatever the buyer still had.

The books are right about them, so they are a case for support and not a difference.
"""

from collections import Counter
from collections.abc import Iterator

from economy.base import sweeping
from economy.ledger import cases, tracing
from economy.ledger.holders import Account
from economy.ledger.models import Case, Kind, Move
from economy.ledger.rollback import plans
from economy.ledger.tracing import Fragment

_TAKEN_BACK = (Kind.ROLLBACK, Kind.COLLECTION, Kind.REMOVAL, Kind.RECALL)


def report() -> Iterator[Case]:
    """Open a case for each such rollback, and give those that support has not closed."""
    copies = Move.objects.filter(
        source_account=Account.MINT, lot__posting__kind=Kind.SALE, posting__kind=Kind.ROLLBACK
    ).exclude(posting__details__has_key="refunds_buyer")
    for copy in copies.select_related("lot__posting", "itemdef").order_by("pk").iterator():
        case = None
        with sweeping.isolated(f"Rollback {copy.posting_id}"):
            case = _case_for(copy)
        if case and case.closed_at is None:
            yield case


def _case_for(copy: Move) -> Case | None:
    if copy.lot and (doubled := [f for f in tracing.follow(copy.lot) if _is_double(f, copy)]):
        return _open_case(copy, copy.lot, doubled)
    return None


def _is_double(fragment: Fragment, copy: Move) -> bool:
    sale, last = fragment.path[0], fragment.path[-1]
    if fragment.asset is None and last.posting.kind in _TAKEN_BACK:
        return False
    buyer = sale.target_player_id
    left_later = any(m.source_player_id == buyer and m.pk > copy.pk for m in fragment.path.outline)
    is_back = plans.was_given_back(fragment.handovers, sale.source_player_id)
    return fragment.is_held_by(buyer) or left_later or is_back


def _open_case(copy: Move, sale: Move, doubled: list[Fragment]) -> Case:
    places = Counter[str]()
    for fragment in doubled:
        place = f"in asset {fragment.asset.pk}" if fragment.asset else "since used up"
        places[place] += fragment.quantity
    whereabouts = ", ".join(f"{units:,} {place}" for place, units in places.items())
    return cases.open_case(
        topic=Case.Topic.DOUBLED_UNITS,
        key=str(copy.posting_id),
        steamid=sale.target_player_id,
        summary=(
            f"Rollback {copy.posting_id} of sale {sale.posting_id} doubled {places.total():,} "
            f"\N{MULTIPLICATION SIGN} {copy.itemdef}. The seller got copies of units that were "
            f"not lost: {whereabouts}."
        ),
        sale=sale.posting_id,
        units=places.total(),
    )
