"""Through the asset server, as Steam's trades come."""

from functools import partial

from tests.drills.model import promises
from tests.drills.model.steps.table import Table, numbers, step
from tests.support.doors import COMMIT, ROLLBACK


class SteamSteps(Table):
    @step(6, lambda dice: dice.some_of_a_stack())
    def send(self, player, stack, units):
        reply = self._trade("TradeSetUnowned", player, stack.real_id, units, COMMIT)
        if reply["success"]:
            promises.nothing_marked_leaves(self.model, stack.units[:units])
        if sent := self.expect(reply, self.model.send, player, stack, units):
            sent.real_id = str(reply["new_assetid"])
        elif not self.model.pauses:
            assert reply["should_retry"] == 0
            self.outcomes["a trade lock held"] += self.model.is_locked(stack)
        return sent

    @step(3, lambda dice: (dice.player(), *dice.some_in_escrow()))
    def deliver(self, player, stack, units):
        reply = self._set_owned(player, stack, units, COMMIT)
        return self.expect(reply, self.model.deliver, player, stack, units)

    @step(2, lambda dice: dice.some_in_escrow())
    def send_back(self, stack, units):
        reply = self._set_owned(stack.sender, stack, units, ROLLBACK)
        return self.expect(reply, self.model.send_back, stack, units)

    @step(2, lambda dice: (dice.player(), *dice.some_in_escrow()))
    def deliver_and_undo(self, player, stack, units):
        """The trade's other half fails, so Steam takes the delivery back to its sender."""
        if player == stack.sender or units > stack.quantity:
            return None
        delivered = self._trade("TradeSetOwned", player, stack.real_id, units, COMMIT)
        taken = self._trade("TradeSetUnowned", player, delivered["new_assetid"], units, ROLLBACK)
        assert taken["success"], taken
        reply = self._trade("TradeSetOwned", stack.sender, taken["new_assetid"], units, ROLLBACK)
        return self.expect(reply, self.model.deliver_and_undo, stack, units)

    @step(1, lambda dice: (dice.randrange(5),))
    def repeat_steam_call(self, calls_ago):
        if calls_ago < len(self.steam_calls):
            call, first_reply = self.steam_calls[-1 - calls_ago]
            assert call() == first_reply
            self.took_effect()

    def _set_owned(self, player, stack, units, action):
        before, arriving = self.means(), stack.units[:units]
        reply = self._trade("TradeSetOwned", player, stack.real_id, units, action)
        if reply["success"]:
            promises.nothing_owed_arrives(self.model, player, arriving, self.means().since(before))
            owed = [share for _, share in self.model.owed_by(player) if share.unit in arriving]
            self.outcomes["a claim was collected"] += bool(owed)
        return reply

    def _trade(self, method, player, asset_id, units, action):
        arguments = method, self.ids[player], asset_id, next(numbers)
        call = partial(self.doors.trade, *arguments, amount=units, action=action)
        reply = call()
        # Only these answers are final. A refused delivery may be tried again.
        if reply["success"] or reply.get("should_retry") == 0:
            self.steam_calls.append((call, reply))
        return reply
