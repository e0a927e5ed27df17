"""What support removed from a player can count towards what that player owes back, once."""

from django.db.models import Sum

from economy.ledger import tracing
from economy.ledger.drafts import Draft
from economy.ledger.models import Kind, Move
from economy.ledger.tracing import Fragment, Span


def was_removed(fragment: Fragment) -> bool:
    """Support took these units from the player whom they first reached."""
    first, last = fragment.path[0], fragment.path[-1]
    is_removal = fragment.asset is None and last.posting.kind == Kind.REMOVAL
    return is_removal and last.source_player_id == first.target_player_id


def count_towards(draft: Draft, fragment: Fragment) -> None:
    """The removal now stands for this correction, so undoing it must not bring these back."""
    removal = fragment.path[-1]
    counted = removal.remedies.aggregate(units=Sum("amount", default=0))["units"]
    counted += sum(amount for move_id, amount in draft.remedies if move_id == removal.pk)
    draft.remedy(removal, min(fragment.quantity, removal.amount - counted))


def not_counted(removal: Move) -> list[Span]:
    """The units of a removal that stand for no correction."""
    corrected = Move.objects.filter(
        remedies__posting__remedies__move=removal, target_asset__isnull=False
    )
    counted = [
        Span(removal.pk, each.lot.offset, each.lot.offset + each.quantity)
        for each in tracing.follow(*corrected.select_related("posting"))
        if each.path[-1] == removal
    ]
    return Span.of(removal).without(counted)
