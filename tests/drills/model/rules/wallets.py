"""Credit, debt and marks. Marked cents are counted by when their mark ends."""

from collections import Counter


def first_of(marks, cents, *, latest=False):
    """Up to so many of the marked cents, those that end soonest first."""
    chosen = Counter()
    for end in sorted(marks, reverse=latest):
        chosen[end] = max(0, min(marks[end], cents - chosen.total()))
    return +chosen


class Wallet:
    def __init__(self, clock):
        self._clock = clock
        self.funds = self.held = self.debt = 0  # the funds include what is held
        self.lows = []  # its worth after each payment
        self._marks = Counter()
        self._repaid = Counter()  # marked cents that went to repay debt

    @property
    def balance(self):
        return self.funds - self.held

    @property
    def worth(self):
        return self.funds - self.debt

    @property
    def marks(self):
        return self.in_force(self._marks)

    @property
    def repaid_until(self):
        """A debt that stolen money repaid will be back, so till then it counts as unpaid."""
        return max(self.in_force(self._repaid), default=0)

    def in_force(self, marks):
        return +Counter({end: cents for end, cents in marks.items() if end > self._clock()})

    def spend(self, cents):
        """Unmarked credit goes first. Return the marked part."""
        marked = self._draw(cents)
        self.lows.append(self.worth)
        return marked

    def receive(self, cents, marked=()):
        """Every credit repays debt first."""
        self.funds += cents
        self._marks += Counter(marked)
        repaid = min(self.debt, self.balance)
        self.debt -= repaid
        self._repaid += self._draw(repaid)

    def give_back(self, cents, marked=()):
        """Debt, not overdraft. The marks that came with this money leave with it."""
        marked = Counter(marked)
        for place in self._marks, self._repaid:
            found = marked & place
            place -= found
            marked -= found
        taken = min(cents, self.balance)
        self.debt += cents - taken
        self.spend(taken)

    def _draw(self, cents):
        self.funds -= cents
        marked = first_of(self.marks, self.marks.total() - self.funds)
        self._marks -= marked
        return marked
