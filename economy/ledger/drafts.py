"""A posting before it is written. Nothing here touches the database."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from economy.base import clock
from economy.catalog.models import WALLET
from economy.ledger import holders
from economy.ledger.actors import Actor
from economy.ledger.holders import MINT, SINK, Holder
from economy.ledger.models import Asset, Kind, Move


class Lot(NamedTuple):
    """Particular units: those that a move brought, from `offset` on."""

    move_id: int
    offset: int = 0


class DraftMove(NamedTuple):
    source: Holder
    target: Holder
    amount: int
    currency_id: int | None = None
    itemdef_id: int | None = None
    source_asset: Asset | None = None
    target_asset: Asset | None = None
    lot: Lot | None = None


@dataclass(kw_only=True)
class Draft:
    """Collects moves for `postings.post`. New assets are unsaved until then, and may be edited."""

    kind: Kind
    actor: Actor
    reason: str = ""
    reference: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    reverses: int | None = None
    created_at: datetime = field(default_factory=clock.now)
    moves: list[DraftMove] = field(default_factory=list, init=False)
    new_assets: list[Asset] = field(default_factory=list, init=False)
    edited_assets: dict[int, Asset] = field(default_factory=dict, init=False)
    remedies: list[tuple[int, int]] = field(default_factory=list, init=False)
    marked_until: dict[int, datetime] = field(default_factory=dict, init=False)  # by move's index

    def pay(
        self,
        source: Holder,
        target: Holder,
        amount: int,
        currency: int = WALLET,
        *,
        marked_until: datetime | None = None,
    ) -> None:
        """Paying nothing, as for a free item or a fee of 0, is allowed and leaves no move.

        Credit keeps the marks that it has. With `marked_until`, all of it arrives marked at least
        until then.
        """
        if amount == 0:
            return
        if marked_until is not None:
            self.marked_until[len(self.moves)] = marked_until
        self.moves.append(DraftMove(source, target, amount, currency_id=currency))

    def mint(self, asset: Asset, quantity: int, *, stands_in_for: Lot | None = None) -> Asset:
        """Create units in a new, unsaved asset."""
        self.new_assets.append(asset)
        self._move_units(None, asset, quantity, stands_in_for)
        return asset

    def mint_onto(self, stack: Asset, quantity: int, *, tradable_after: datetime | None) -> None:
        self.trade_lock(stack, tradable_after)
        self._move_units(None, stack, quantity)

    def transfer(
        self, asset: Asset, to: Holder, quantity: int, *, origin: str, lot: Lot | None = None
    ) -> Asset:
        """Move units into a new asset. A split is a transfer to the same holder."""
        successor = successor_of(asset, to, origin=origin)
        self.new_assets.append(successor)
        self._move_units(asset, successor, quantity, lot)
        return successor

    def move_into(
        self, asset: Asset | None, new: Asset, quantity: int, *, lot: Lot | None = None
    ) -> None:
        """Add units of `asset`, or of the mint, to a stack, which may be new and take several."""
        if new.pk is None and not any(each is new for each in reversed(self.new_assets)):
            self.new_assets.append(new)
        self._move_units(asset, new, quantity, lot)

    def merge(self, asset: Asset, into: Asset, quantity: int) -> None:
        if asset.pk == into.pk or merge_key(asset) != merge_key(into):
            raise ValueError(f"{asset} cannot be merged into {into}")
        self.trade_lock(into, asset.tradable_after)
        self._move_units(asset, into, quantity)

    def destroy(self, asset: Asset, quantity: int, *, lot: Lot | None = None) -> None:
        self._move_units(asset, None, quantity, lot)

    def modify(self, asset: Asset, *, tags: list[str], properties: dict[str, Any]) -> None:
        """The details keep what changed, so that a rollback can put it back."""
        tags = sorted(set(tags))
        if tags != asset.tags:
            self.details.setdefault("tags", {})[str(asset.pk)] = {
                "before": asset.tags,
                "after": tags,
            }
        self.details.setdefault("properties", {})[str(asset.pk)] = {
            name: {"before": asset.properties.get(name), "after": properties.get(name)}
            for name in differing_properties(asset.properties, properties)
        }
        asset.tags, asset.properties = tags, properties
        asset.modified_at = self.created_at
        self.edited_assets[asset.pk] = asset
        self._move_units(asset, asset, asset.quantity)

    def trade_lock(self, stack: Asset, until: datetime | None) -> None:
        """A lock is only ever made longer: a stack is as restricted as its most restricted unit."""
        if until and until > (stack.tradable_after or self.created_at):
            stack.tradable_after = until
            if stack.pk is not None:
                self.edited_assets[stack.pk] = stack

    def remedy(self, move: Move, amount: int) -> None:
        """Count `amount` of an earlier move as made good. PostgreSQL refuses an excess."""
        if amount != 0:
            self.remedies.append((move.pk, amount))

    def net_change(self, holder: Holder, currency: int) -> int:
        return sum(
            move.amount * ((move.target == holder) - (move.source == holder))
            for move in self.moves
            if move.currency_id == currency
        )

    def _move_units(
        self, source: Asset | None, target: Asset | None, quantity: int, lot: Lot | None = None
    ) -> None:
        self.moves.append(
            DraftMove(
                source=source.holder if source else MINT,
                target=target.holder if target else SINK,
                amount=quantity,
                itemdef_id=next(each.itemdef_id for each in (source, target) if each),
                source_asset=source,
                target_asset=target,
                lot=lot,
            )
        )


def successor_of(asset: Asset, to: Holder, *, origin: str) -> Asset:
    """An unsaved asset like this one, for another holder, that remembers where it came from."""
    return Asset(
        itemdef_id=asset.itemdef_id,
        owner_id=to.steamid,
        sender_id=(asset.owner_id or asset.sender_id) if to == holders.ESCROW else None,
        tags=list(asset.tags),
        properties=dict(asset.properties),
        origin=origin,
        is_copy=asset.is_copy,
        is_sandbox=asset.is_sandbox,
        tradable_after=asset.tradable_after,
        parent_id=asset.pk,
        original_id=asset.original_id,
    )


def differing_properties(one: dict[str, Any], other: dict[str, Any]) -> list[str]:
    """Python holds 1, 1.0 and True equal; as properties they differ."""
    return [name for name in one | other if repr(one.get(name)) != repr(other.get(name))]


def merge_key(asset: Asset) -> tuple[Any, ...]:
    """Stacks may merge only when this is equal."""
    # Python holds 1, 1.0 and True equal; as properties they differ.
    properties = tuple(sorted((name, repr(value)) for name, value in asset.properties.items()))
    marks = asset.is_copy, asset.is_sandbox
    return asset.owner_id, asset.itemdef_id, tuple(sorted(asset.tags)), properties, marks
