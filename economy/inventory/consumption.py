"""Items that go to the sink."""

from economy.base.parsing import parse_reason
from economy.inventory import changes
from economy.inventory.changes import Change
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.models import Kind


@locks.transaction()
def consume(*, steamid: int, asset_id: int, quantity: int, actor: Actor) -> Change:
    changes.lock_unfrozen(steamid)
    return _destroy(Draft(kind=Kind.CONSUME, actor=actor), steamid, asset_id, quantity)


@locks.transaction()
def remove(*, steamid: int, asset_id: int, quantity: int, actor: Actor, reason: str) -> Change:
    """Support's way: it works on a frozen player, and can be rolled back."""
    locks.lock_player(steamid)
    draft = Draft(kind=Kind.REMOVAL, actor=actor, reason=parse_reason(reason))
    return _destroy(draft, steamid, asset_id, quantity)


def _destroy(draft: Draft, steamid: int, asset_id: int, quantity: int) -> Change:
    asset = changes.get_settled(steamid, [asset_id])[asset_id]
    changes.require_units(asset, quantity)
    draft.destroy(asset, quantity)
    return changes.post_change(draft)
