"""The rules of the economy again, in memory. Nothing in this folder imports the product.

A further rule is a file with one more base class. It extends `trade` to have a say in every sale,
or any step's method to refuse it.
"""

from tests.drills.model.rules.carts import Carts
from tests.drills.model.rules.counters import Counters
from tests.drills.model.rules.game import Game
from tests.drills.model.rules.guard import Guard
from tests.drills.model.rules.pauses import Pauses
from tests.drills.model.rules.recalls import Recalls
from tests.drills.model.rules.steam import Steam
from tests.drills.model.rules.support import Support


class Economy(Pauses, Carts, Counters, Guard, Recalls, Support, Steam, Game):
    def end_step(self):
        self.note_touched_orders()
        self.close_invalid_offers()
