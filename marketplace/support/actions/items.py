"""Actions on items."""

from dataclasses import dataclass

from economy.catalog.models import ItemDef
from economy.inventory import consumption, grants
from economy.ledger.models import Asset
from marketplace.support import wording
from marketplace.support.actions.base import Action, PlayerAction, Warrant
from offers import haggling


@dataclass(frozen=True, kw_only=True)
class GrantItem(PlayerAction):
    name = "grant"
    mints = True

    itemdefid: int
    quantity: int

    def describe(self) -> str:
        itemdef = ItemDef.objects.get(pk=self.itemdefid)
        return f"Grant {wording.units(self.quantity, itemdef)} to {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        granted = grants.grant(
            steamid=self.steamid,
            items=[(self.itemdefid, self.quantity)],
            actor=warrant.actor,
            reason=warrant.reason,
            notify=True,
        )
        return granted.posting_ids


@dataclass(frozen=True, kw_only=True)
class RemoveItem(PlayerAction):
    name = "remove"

    asset_id: int
    quantity: int

    def describe(self) -> str:
        itemdef = Asset.objects.get(pk=self.asset_id).itemdef
        return f"Remove {wording.units(self.quantity, itemdef)} from {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        removed = consumption.remove(
            steamid=self.steamid,
            asset_id=self.asset_id,
            quantity=self.quantity,
            actor=warrant.actor,
            reason=warrant.reason,
        )
        return removed.posting_ids


@dataclass(frozen=True, kw_only=True)
class BarOffers(Action):
    name = "bar"

    itemdefid: int

    def describe(self) -> str:
        return f"Bar offers on {ItemDef.objects.get(pk=self.itemdefid)}"

    def run(self, warrant: Warrant) -> list[int]:
        haggling.set_barred(itemdefid=self.itemdefid, barred=True)
        return []


class AllowOffers(BarOffers):
    name = "allow"

    def describe(self) -> str:
        return f"Allow offers on {ItemDef.objects.get(pk=self.itemdefid)}"

    def run(self, warrant: Warrant) -> list[int]:
        haggling.set_barred(itemdefid=self.itemdefid, barred=False)
        return []
