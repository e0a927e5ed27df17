"""What an agent does besides rolling sales back."""

from dataclasses import dataclass

from tests.drills.model.rules.offers import REMOVED, Offers
from tests.drills.model.rules.rollbacks import Rollbacks
from tests.drills.model.rules.world import Deal, Share, Stack, require


@dataclass(eq=False, repr=False, kw_only=True)
class Removal(Deal):
    source: Stack
    paint: int | None


class Support(Offers, Rollbacks):
    def adjust(self, player, change):
        wallet = self.wallets[player]
        require(-change <= wallet.balance)
        if change > 0:
            wallet.receive(change)
        else:
            wallet.spend(-change)

    def remove(self, stack, quantity):
        require(stack.quantity >= quantity)
        units = self.take_oldest(stack, quantity)
        for unit in units:
            unit.removed_from = stack.owner
        return self.add(Removal(shares=[*map(Share, units)], source=stack, paint=stack.paint))

    def restore(self, removal):
        """Not the units that a refund or a rollback has already paid for."""
        units, source = [unit for unit in removal.units if unit.removed_from], removal.source
        require(units)
        for unit in units:
            unit.removed_from = None
        stack = Stack(source.owner, source.item, removal.paint, source.locked_until)
        self.collect([self.copy(removal, units, stack)])

    def freeze(self, player):
        self.frozen.add(player)
        for offer in self.open_offers():
            if offer.buyer == player:
                offer.status = REMOVED
        for listing in self.listings():
            if listing.player == player:
                listing.quantity = 0
        self.end_bids(player)

    def unfreeze(self, player):
        self.frozen.remove(player)
