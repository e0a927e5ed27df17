"""At the support desk, as a supervisor."""

from urllib.parse import urlencode

from economy.ledger.models import Kind, Posting
from offers.models import Sale as RealSale
from tests.drills.model import promises
from tests.drills.model.rules.market import Sale
from tests.drills.model.rules.world import ITEMS, PLAYERS
from tests.drills.model.steps.table import LONGEST_RUN, Table, numbers, step


class DeskSteps(Table):
    @step(3, lambda dice: (dice.player(), dice.choice([-900, -300, 150, 1000, 1000])))
    def adjust(self, player, change):
        path = f"actions/adjust/{self.ids[player]}/"
        reply = self.at_desk(path, amount=f"{change / 100:.2f}", currency=1)
        self.expect(reply, self.model.adjust, player, change)

    @step(1, lambda dice: dice.some_of_a_stack()[1:])
    def remove(self, stack, units):
        reply = self.at_desk(f"actions/remove/{stack.real_id}/", quantity=units)
        if removal := self.expect(reply, self.model.remove, stack, units):
            removal.real_id = Posting.objects.filter(kind=Kind.REMOVAL).latest("pk").pk
        return removal

    @step(1, lambda dice: (dice.removal(),))
    def restore(self, removal):
        reply = self.at_desk(f"postings/{removal.real_id}/rollback/")
        self.expect(reply, self.model.restore, removal)

    @step(0.5, lambda dice: (dice.player(),))
    def freeze(self, player):
        if player not in self.model.frozen:
            reply = self.at_desk(f"actions/freeze/{self.ids[player]}/")
            self.expect(reply, self.model.freeze, player)

    @step(8, lambda dice: (dice.pick(sorted(dice.model.frozen)),))
    def unfreeze(self, player):
        if player in self.model.frozen:
            reply = self.at_desk(f"actions/unfreeze/{self.ids[player]}/")
            self.expect(reply, self.model.unfreeze, player)
            self.tokens[player] = self.log_in(player)

    @step(5, lambda dice: (dice.sale(), dice.choice(["seller", "seller", "buyer"])))
    def roll_back(self, sale, victim):
        """This sale alone, wherever its units are. `victim` is `seller` or `buyer`."""
        if sale.is_reversed:
            return
        self._read_sales()
        path = f"/admin/postings/{sale.real_id}/rollback/"
        if f"way={victim}" in self.doors.client.get(path).text:
            path += f"?way={victim}"
        others = [each for each in self.model.standing_sales() if each is not sale]
        self._confirm(path, getattr(sale, victim), [sale], spared=others)

    @step(2, lambda dice: (dice.sale(),))
    def unwind_chain(self, sale):
        """The way that the sale's page offers first, which is the fullest."""
        if not sale.is_reversed:
            self._read_sales()
            self._confirm(
                f"/admin/postings/{sale.real_id}/rollback/", sale.seller, [sale], spared=[]
            )

    @step(3, lambda dice: dice.hijack())
    def unwind_hijack(self, victim, *ticked):
        """The victim's other trades are left unticked, as honest."""
        self._read_sales()
        theirs = [s for s in self.model.standing_sales() if victim in (s.seller, s.buyer)]
        if ticked := [sale for sale in ticked if sale in theirs]:
            times = self.started_at - LONGEST_RUN, self.started_at + 2 * LONGEST_RUN
            start, end = (f"{time:%Y-%m-%dT%H:%M}" for time in times)
            query = {"start": start, "end": end, "sale": [sale.real_id for sale in ticked]}
            path = f"/admin/players/{self.ids[victim]}/hijack/unwind/?{urlencode(query, True)}"
            self._confirm(path, victim, ticked, spared=[s for s in theirs if s not in ticked])

    def _confirm(self, path, victim, asked, *, spared):
        """The desk finds the chain. The promises judge its choice, which the model then takes."""
        before, form = self.means(), self.doors.open_form(path)
        assert self.doors.send_form(form, reason="Drill"), "The desk refused"
        after, reversed_ids = self.means(), self._read_sales()
        undone = [sale for sale in self.model.standing_sales() if sale.real_id in reversed_ids]
        promises.Rollback(victim, asked, spared, undone, after.since(before)).judge(self.model)
        self.doors.send_form(form, reason="Drill", key=f"again-{next(numbers)}")
        promises.a_repeat_changes_nothing(self.means().since(after))

        self.model.roll_back(undone, victim)
        self.took_effect()
        self.outcomes["a resale was unwound"] += len(undone) > len(asked)
        self.outcomes["a unit was copied"] += after.units.total() > before.units.total()
        self.outcomes["a rollback left debt"] += any(
            self.model.wallets[s.seller].debt for s in undone
        )

    def _read_sales(self):
        """Pair the model's sales with the product's. Return the ids of those that are reversed."""
        real = RealSale.objects.filter(itemdef__in=[self.ids[item] for item in ITEMS])
        real = real.filter(seller__in=[self.ids[player] for player in PLAYERS])
        rows = list(real.order_by("pk").values_list("pk", "reversal"))
        for sale, (pk, _) in zip(self.model.every(Sale), rows, strict=True):
            sale.real_id = pk
        return {pk for pk, reversal in rows if reversal}
