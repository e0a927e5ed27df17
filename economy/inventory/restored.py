"""Steam Support restores a lost item by giving its owner a copy, and leaves the original."""

from economy.ledger import cases, tracing
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Case, Move
from economy.ledger.tracing import Span, spans

MOST_ANCESTORS = 100


def add_copy(draft: Draft, escrowed: Asset | None, copy: Asset, amount: int) -> None:
    """Fill `copy` from the mint, or from a copy in escrow, naming the units that it makes good.

    So no rollback makes them good again. If one already has, support is told.
    """
    original_id = (escrowed or copy).parent_id
    lost, made_good = _units_lost(copy.owner_id, original_id)
    for whole in lost:
        if amount:
            span = whole.first(amount)
            draft.move_into(escrowed, copy, span.size, lot=span.lot)
            amount -= span.size
    if amount:
        draft.move_into(escrowed, copy, amount)
    if doubled := min(amount, made_good):
        cases.open_case(
            topic=Case.Topic.DOUBLED_UNITS,
            key=f"{draft.reference}:{original_id}",
            steamid=copy.owner_id,
            summary=(
                f"Steam Support restored {doubled:,} of asset {original_id} in trade "
                f"{draft.reference}, but the player had already been given a copy."
            ),
            units=doubled,
        )


def _units_lost(steamid: int | None, asset_id: int | None) -> tuple[list[Span], int]:
    """What went from the player into this asset: the units with no copy, and how many have one."""
    departure = _departure_from(steamid, asset_id)
    if departure is None:
        return [], 0
    copied = tracing.stand_ins_of(departure)
    reached = spans.join(
        fragment.span
        for fragment in tracing.follow(departure)
        if any(move.target_asset_id == asset_id for move in fragment.path.outline)
    )
    lost = [rest for each in reached for rest in each.without(copied)]
    return lost, sum(span.size for span in reached) - sum(span.size for span in lost)


def _departure_from(steamid: int | None, asset_id: int | None) -> Move | None:
    for _ in range(MOST_ANCESTORS):
        parent = Asset.objects.select_related("parent").filter(pk__in=[asset_id]).get().parent
        if parent is None:
            return None
        if parent.owner_id == steamid:
            left = Move.objects.filter(source_asset=parent, target_asset=asset_id)
            return left.exclude(target_player=steamid).select_related("posting").first()
        asset_id = parent.pk
    return None
