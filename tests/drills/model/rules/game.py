"""What a game server does: grant, consume, craft, paint, split and merge."""

from tests.drills.model.rules.world import GEM, ORE, Stack, Unit, World, require

ORE_PER_GEM = 2


class Game(World):
    def grant(self, player, item, quantity, *tags):
        units = [Unit(frozenset(tags)) for _ in range(quantity)]
        return self.put(units, self._stack_for_new(player, item, *tags))

    def consume(self, player, stack, quantity):
        self.require_usable(player, stack, quantity)
        self.take_oldest(stack, quantity)

    def craft(self, player, stack):
        """Crafting washes no lock off."""
        self.require_usable(player, stack, ORE_PER_GEM)
        require(stack.item == ORE)
        materials = self.take_oldest(stack, ORE_PER_GEM)
        gem = Unit(marked_until=max(unit.marked_until for unit in materials))
        made = self.put([gem], self._stack_for_new(player, GEM))
        self.lock(made, stack.locked_until)
        return made

    def paint(self, player, stack, paint):
        require(stack.owner == player and stack.units)
        if paint != stack.paint:
            stack.paint = paint
            self.stack_changed(stack)

    def split(self, player, stack, quantity):
        require(stack.owner == player and stack.quantity > quantity)
        part = Stack(player, stack.item, stack.paint, stack.locked_until, stack.is_granted)
        return self.put(self.take_oldest(stack, quantity), part)

    def merge(self, player, stack, target, quantity):
        require(stack is not target and stack.owner == target.owner == player)
        require(stack.quantity >= quantity and target.units and _sort(stack) == _sort(target))
        self.put(self.take_oldest(stack, quantity), target)
        self.lock(target, stack.locked_until)

    def _stack_for_new(self, player, item, *tags):
        """Every item auto-stacks, but never onto what was bought or traded."""
        granted = (each for each in self.held_by(player) if each.is_granted)
        alike = (each for each in granted if _sort(each) == (item, frozenset(tags), None, False))
        return next(alike, None) or Stack(player, item, is_granted=True)


def _sort(stack):
    return stack.item, stack.tags, stack.paint, stack.units[0].is_copy
