"""The usual price, pauses and recalls."""

from datetime import timedelta

from economy.pauses import service as pauses
from marketplace.recalls import batches
from marketplace.recalls import service as recalls
from tests.drills.model import promises
from tests.drills.model.rules.pauses import SCOPES
from tests.drills.model.rules.recalls import WORTH
from tests.drills.model.rules.world import GEM, ORE, Refused
from tests.drills.model.steps.table import Table, step
from tests.support import make, prices


class ProtectionSteps(Table):
    @step(1.5, lambda dice: (dice.item(), dice.choice([40, 100, 900])))
    def set_usual_price(self, item, price):
        """Strangers trade. They wait for a time when no player's bid would take their goods."""
        try:
            self.model.set_usual_price(item, price)
        except Refused:
            return
        prices.establish(price, self.ids[item])
        self.took_effect()

    @step(0.7, lambda dice: (dice.choice(SCOPES), dice.choice([None, ORE, GEM])))
    def pause(self, scope, item):
        self.callback(self._switch, pauses.resume, scope, item)  # for the next table
        assert self._switch(pauses.pause, scope, item)
        self.model.pauses.add((scope, item))
        self.took_effect()

    @step(8, lambda dice: dice.pick(sorted(dice.model.pauses, key=str)))
    def resume(self, scope, item):
        if (scope, item) in self.model.pauses:
            assert self._switch(pauses.resume, scope, item)
            self.model.pauses.remove((scope, item))
            self.took_effect()

    @step(1, lambda dice: (dice.grant(),))
    def recall(self, grant):
        if grant.is_reversed:
            return
        before = self.means()
        self._recall(grant)
        after = self.means()
        promises.a_recall_costs_only_the_exploiter(self.model, grant, after.since(before))
        self._recall(grant)
        promises.a_repeat_changes_nothing(self.means().since(after))
        self.model.recall(grant)
        self.took_effect()

    def _switch(self, switch, scope, item):
        return switch(what=scope, itemdefid=self.ids.get(item), actor=make.AGENT, reason="Drill")

    def _recall(self, grant):
        """The desk's form chooses whole minutes, and a step takes a second."""
        at = self.started_at + timedelta(seconds=grant.at)
        window = {"made_from": at, "made_until": at + timedelta(seconds=0.5)}
        recall = recalls.propose(
            itemdefids=[self.ids[grant.item]], sources=["grant"], worth=WORTH, **window
        )
        batches.advance(recall.pk, seconds=60)
        assert self.at_desk(f"recalls/{recall.pk}/")["success"] == recall.shares.exists()
        batches.advance(recall.pk, seconds=60)
        assert set(recall.shares.values_list("status", "problem")) <= {("done", "")}
