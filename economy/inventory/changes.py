"""The steps that every change to a player's inventory shares."""

from collections.abc import Sequence
from typing import NamedTuple

from economy.base.parsing import INT64_MAX, parse_int
from economy.ledger import assets, locks
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset
from economy.ledger.postings import NotEnoughUnits, post
from economy.players.identity import PlayerFrozen


class Change(NamedTuple):
    posting_id: int | None  # None for a grant that came to nothing
    assets: list[Asset]  # all that it touched, as they now stand; those used up have quantity 0

    @property
    def posting_ids(self) -> list[int]:
        return [] if self.posting_id is None else [self.posting_id]


def lock_unfrozen(steamid: int) -> None:
    if locks.lock_player(steamid).is_frozen:
        raise PlayerFrozen("This player is frozen")


def get_settled(steamid: int, asset_ids: Sequence[int]) -> dict[int, Asset]:
    """The locked player's assets, none of which Steam could still ask to have back."""
    held = assets.get_held(steamid, asset_ids)
    for asset in held.values():
        assets.require_settled(asset)
    return held


def parse_quantity(quantity: object) -> int:
    return parse_int(quantity, "The quantity", least=1, most=INT64_MAX)


def require_units(asset: Asset, quantity: int) -> None:
    if parse_quantity(quantity) > asset.quantity:
        raise NotEnoughUnits(f"Item {asset.pk} is a stack of {asset.quantity}, not {quantity}")


def post_change(draft: Draft) -> Change:
    posting_id = post(draft)
    sides = (side for move in draft.moves for side in (move.source_asset, move.target_asset))
    return Change(posting_id, list(dict.fromkeys(side for side in sides if side)))
