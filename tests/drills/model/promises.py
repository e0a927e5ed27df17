"""What players are promised, checked on what the product shows before and after a step.

These use the model only to know where each unit has been. They hold whatever its rules predict,
so a rule that is wrong in the model and in the product alike still fails here.
"""

from collections import Counter
from typing import NamedTuple

NO_UNIT_TWICE = "No unit exists twice"
VICTIM_MADE_WHOLE = "A victim is made whole"
NOBODY_GAINS = "Nobody gains by being rolled back"
MARKS_STAY = "Marked credit never leaves as an item"
REMEDIED_ONCE = "Each unit and cent is remedied once"
ONLY_THE_CHAIN = "A rollback reaches no sale that is not in its way"
ONLY_THE_EXPLOITER = "A recall costs only whoever received the goods"


class Broken(AssertionError):
    pass


def keep(promise, holds, detail):
    if not holds:
        raise Broken(f"{promise}: {detail}")


class Means(NamedTuple):
    """What the players have, or by how much that has changed."""

    cents: Counter  # by player: funds less debt
    units: Counter  # by player, item and paint
    copies: Counter  # the same units by player, item and tags

    def since(self, before):
        change = Means(*(each.copy() for each in self))
        for now, then in zip(change, before, strict=True):
            now.subtract(then)
        return change

    def units_of(self, player):
        return sum(units for (owner, *_), units in self.units.items() if owner == player)


class Rollback(NamedTuple):
    """A rollback as the product made it, to be judged before the model follows suit."""

    victim: str
    asked: list  # the sales that the agent chose
    spared: list  # those that the agent ruled out
    undone: list  # those that were reversed, oldest first
    change: Means

    def judge(self, model):
        self._only_the_chain_is_undone()
        self._no_unit_exists_twice()
        self._the_victim_is_made_whole(model)
        for player in {side for sale in self.undone for side in (sale.seller, sale.buyer)}:
            if player != self.victim:
                self._does_not_gain(model, player)
        self._a_plain_resale_is_unwound(model)

    def _only_the_chain_is_undone(self):
        keep(VICTIM_MADE_WHOLE, {*self.asked} <= {*self.undone}, f"only {self.undone} were undone")
        followed = set()
        for sale in self.undone:
            is_in_the_way = sale not in self.spared and followed & {*sale.units}
            keep(ONLY_THE_CHAIN, sale in self.asked or is_in_the_way, f"{sale} was undone")
            followed |= {*sale.units}

    def _no_unit_exists_twice(self):
        """Only a unit that cannot be had back from its buyer may be copied."""
        handed_to, beyond_reach = {}, 0
        for sale in reversed(self.undone):
            for share in sale.shares:
                holder = handed_to.get(share.unit, share.unit.holder)
                if holder == sale.buyer or not (share.was_given_back or share.unit.is_recalled):
                    beyond_reach += holder != sale.buyer
                    handed_to[share.unit] = sale.seller
        more = self.change.units.total()
        detail = f"there are {more} more units, though {beyond_reach} were beyond reach"
        keep(NO_UNIT_TWICE, more <= beyond_reach, detail)

    def _the_victim_is_made_whole(self, model):
        sold = [sale for sale in self.undone if sale.seller == self.victim]
        bought = [sale for sale in self.undone if sale.buyer == self.victim]
        due = sum(sale.price * sale.quantity for sale in bought if sale in self.asked)
        due -= sum(sale.proceeds for sale in sold)
        got = self.change.cents[self.victim]
        keep(VICTIM_MADE_WHOLE, got >= due, f"{self.victim} got {got} cents, not {due}")

        not_theirs = {unit for sale in bought for unit in sale.units}
        not_theirs |= {share.unit for _, share in model.owed_by(self.victim)}
        lost = Counter(
            (self.victim, sale.item, sale.paint)
            for sale in sold
            for share in sale.shares
            if not (share.was_given_back or share.unit.is_recalled or share.unit in not_theirs)
        )
        for sort, due in lost.items():
            got = self.change.units[sort] + sum(s.quantity for s in bought if s.item == sort[1])
            keep(VICTIM_MADE_WHOLE, got >= due, f"{got} of {sort} came back as sold, not {due}")

    def _does_not_gain(self, model, player):
        """They are paid only for units that they part with, and keep no proceeds."""
        sold = [sale for sale in self.undone if sale.seller == player]
        bought = [sale for sale in self.undone if sale.buyer == player]
        parted = sum(sale.quantity for sale in sold) - self.change.units_of(player)
        keep(NOBODY_GAINS, parted >= 0, f"{player} got {-parted} units that they never sold")
        shares = [share for sale in bought for share in sale.shares]
        parted += sum(
            each.was_given_back or each.unit.is_recalled or each.unit.removed_from == player
            for each in shares
        )
        prices = [sale.price for sale in bought for _ in sale.shares]
        prices += [deal.price for deal, _ in model.owed_by(player)]
        most = sum(sorted(prices, reverse=True)[:parted]) - sum(sale.proceeds for sale in sold)
        got = self.change.cents[player]
        keep(NOBODY_GAINS, got <= most, f"{player} got {got} cents, and {most} at most were due")

    def _a_plain_resale_is_unwound(self, model):
        """Where that would bring the very units back, no copy is called for."""
        for sale in self.asked:
            later = [each for each in model.standing_sales() if each.turn > sale.turn]
            resales = [each for each in later if {*each.units} & {*sale.units}]
            if len(resales) != 1 or resales[0] in self.spared + self.undone:
                continue
            [resale] = resales
            is_plain = resale.seller == sale.buyer and all(
                unit.stack is resale.bought for unit in resale.units
            )
            is_lost = not any(share.was_given_back for share in sale.shares)
            keep(NO_UNIT_TWICE, not (is_plain and is_lost), f"{resale} was copied, not unwound")


def nothing_owed_arrives(model, player, units, change):
    """Steam has brought these units to the player."""
    owed = {share.unit for _, share in model.owed_by(player)} & {*units}
    got = change.units_of(player)
    keep(NO_UNIT_TWICE, got <= len(units) - len(owed), f"{player} has a unit that was made good")


def nothing_marked_leaves(model, units):
    ends = [unit.marked_until for unit in units]
    keep(MARKS_STAY, max(ends, default=0) <= model.now, "Steam took what marked credit bought")


def what_marks_bought_is_locked(model, stack, locked_until):
    end = max(unit.marked_until for unit in stack.units)
    keep(MARKS_STAY, end <= max(model.now, locked_until), f"{stack} is free to leave too soon")


def an_order_costs_its_worth_once(order, change):
    """Each unit is taken or charged for, at most. Nobody else is touched."""
    taken = -change.cents[order.buyer] - order.price * change.units_of(order.buyer)
    most = 0 if order.is_reversed else order.price * (order.quantity or 1)
    keep(REMEDIED_ONCE, 0 <= taken <= most, f"{order} cost {taken} cents, of {most} at most")
    for player in change.cents.keys() - {order.buyer}:
        is_spared = not (change.cents[player] or change.units_of(player))
        keep(REMEDIED_ONCE, is_spared, f"{player} paid for {order}")


def a_recall_costs_only_the_exploiter(model, grant, change):
    """Another player gives up a unit for its price, and loses at most their profit on it."""
    taken = -change.units.total()
    keep(ONLY_THE_EXPLOITER, 0 <= taken <= grant.quantity, f"{taken} units went with {grant}")
    for player in change.cents.keys() - {grant.buyer}:
        due = 0
        for unit in grant.units:
            sales = model.sales_of(unit)
            profit = sum(s.price * ((s.seller == player) - (s.buyer == player)) for s in sales)
            due -= max(profit, 0)
        held = [unit for unit in grant.units if unit.holder == player]
        paid = sorted(sales[-1].price for unit in held if (sales := model.sales_of(unit)))
        lost = -change.units_of(player)
        keep(ONLY_THE_EXPLOITER, lost <= len(paid), f"{player} lost units that were not sold")
        due += sum(paid[:lost]) if not due else 0
        got = change.cents[player]
        keep(ONLY_THE_EXPLOITER, got >= due, f"{player} got {got} cents, not {due}")


def a_repeat_changes_nothing(change):
    is_same = not any([*change.cents.values(), *change.units.values()])
    keep(REMEDIED_ONCE, is_same, f"asking again gave {change}")
