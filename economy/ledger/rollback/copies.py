"""Units as they were when a player parted with them, and marked copies of those."""

from collections.abc import Sequence

from django.db.models import F

from economy.ledger.drafts import Draft, successor_of
from economy.ledger.models import Asset, Move, Origin
from economy.ledger.tracing import Span, spans


def as_it_left(move: Move) -> Asset:
    """An unsaved asset for the move's source, with the tags and properties of that moment."""
    stack = move.source_asset
    if stack is None:
        raise ValueError(f"{move} took no units from an asset")
    earlier = successor_of(stack, move.source, origin=Origin.ROLLBACK)
    if stack.modified_at is None:
        return earlier
    changes = Move.objects.filter(source_asset=stack, target_asset=stack, pk__gt=move.pk)
    for details in changes.order_by(-F("pk")).values_list("posting__details", flat=True):
        if tags := details.get("tags", {}).get(str(stack.pk)):
            earlier.tags = tags["before"]
        for name, change in details.get("properties", {}).get(str(stack.pk), {}).items():
            earlier.properties[name] = change["before"]
    earlier.properties = {k: v for k, v in earlier.properties.items() if v is not None}
    return earlier


def mint(draft: Draft, copy: Asset, lost: Sequence[Span]) -> None:
    """Each move names the units that it stands in for, so that tracing follows the copy."""
    copy.is_copy = True
    for span in spans.join(lost):
        draft.move_into(None, copy, span.size, lot=span.lot)
