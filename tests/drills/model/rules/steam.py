"""Steam's trades and its Community Market: units go into escrow, and on or back."""

from tests.drills.model.rules.store import Store
from tests.drills.model.rules.world import ESCROW, Stack, require


class Steam(Store):
    def send(self, player, stack, quantity):
        self.require_usable(player, stack, quantity)
        wallet = self.wallets[player]
        require(not (self.is_locked(stack) or wallet.debt or wallet.repaid_until))
        sent = Stack(ESCROW, stack.item, stack.paint, is_granted=stack.is_granted, sender=player)
        return self.put(self.take_oldest(stack, quantity), sent)

    def deliver(self, player, stack, quantity):
        """A trade clears dynamic properties."""
        require(stack.quantity >= quantity)
        if player != stack.sender:
            self.note_given_back(stack.units[:quantity], player)
            for unit in stack.units[:quantity]:
                unit.has_changed_hands_on_steam = True
        return self._arrive(stack, quantity, Stack(player, stack.item))

    def send_back(self, stack, quantity):
        require(stack.quantity >= quantity)
        as_sent = Stack(stack.sender, stack.item, stack.paint, is_granted=stack.is_granted)
        return self._arrive(stack, quantity, as_sent)

    def deliver_and_undo(self, stack, quantity):
        """As if sent back, but a unit that its sender was charged for on the way stays theirs."""
        units = self.take_oldest(stack, quantity)
        self.charge_for_delivered(stack.sender)
        again = Stack(ESCROW, stack.item, stack.paint, 0, stack.is_granted, stack.sender)
        return self.send_back(self.put(units, again), quantity)

    def _arrive(self, stack, quantity, arrival):
        self.collect([self.put(self.take_oldest(stack, quantity), arrival)])
        self.charge_for_delivered(stack.sender)
        return arrival
