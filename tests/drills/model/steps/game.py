"""Through the game servers' door."""

import json

from tests.drills.model.rules.game import ORE_PER_GEM
from tests.drills.model.rules.world import GEM
from tests.drills.model.steps.table import Table, numbers, step
from tests.support import make


class GameSteps(Table):
    @step(3, lambda dice: (dice.player(), dice.item(), dice.choice([1, 3, 6]), *dice.tags()))
    def grant(self, player, item, units, *tags):
        call = self.ids[player], self._bundle(item, tags) if tags else self.ids[item], units
        requestid = next(numbers)
        first, reply = (self.doors.grant(*call, requestid=requestid) for _ in range(2))
        assert first["success"] == reply["success"]
        return self.expect(reply, self.model.grant, player, item, units, *tags)

    @step(3, lambda dice: dice.some_of_a_stack())
    def consume(self, player, stack, units):
        reply = self._call("ConsumeItem", player, itemid=stack.real_id, quantity=units)
        self.expect(reply, self.model.consume, player, stack, units)

    @step(2, lambda dice: dice.some_of_a_stack()[:2])
    def craft(self, player, stack):
        materials = {"materialsitemid[0]": stack.real_id, "materialsquantity[0]": ORE_PER_GEM}
        reply = self._call("ExchangeItem", player, outputitemdefid=self.ids[GEM], **materials)
        return self.expect(reply, self.model.craft, player, stack)

    @step(1, lambda dice: (*dice.some_of_a_stack()[:2], dice.choice([1, 2])))
    def paint(self, player, stack, paint):
        update = {"itemid": stack.real_id, "property_name": "paint", "property_value_int": paint}
        body = json.dumps({"steamid": self.ids[player], "updates": [update]})
        reply = self._call("ModifyItems", player, input_json=body)
        self.expect(reply, self.model.paint, player, stack, paint)

    @step(2, lambda dice: dice.some_of_a_stack())
    def split(self, player, stack, units):
        reply = self._call("SplitItemStack", player, itemid=stack.real_id, quantity=units)
        return self.expect(reply, self.model.split, player, stack, units)

    @step(4, lambda dice: dice.two_stacks())
    def merge(self, player, stack, target, units):
        ids = {"fromitemid": stack.real_id, "destitemid": target.real_id}
        reply = self._call("CombineItemStacks", player, quantity=units, **ids)
        self.expect(reply, self.model.merge, player, stack, target, units)

    def _bundle(self, item, tags):
        """What comes out of a bundle carries its tags."""
        contents = {"bundle": str(self.ids[item]), "tags": ";".join(tags)}
        return make.itemdef(next(numbers), type="bundle", **contents).pk

    def _call(self, method, player, **fields):
        return self.doors.game(method, steamid=self.ids[player], **fields)
