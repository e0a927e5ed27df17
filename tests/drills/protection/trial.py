"""Plays one seeded history with the sweeps running, and scores the guard and the alert rules."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from economy.base import clock
from economy.ledger.models import Case
from marketplace.support.alerts import findings, sweeps
from offers.statistics import roll_ups
from tests.drills.protection import honest, thefts
from tests.drills.protection.market import DAY, Market
from tests.drills.protection.thefts import Theft

START = datetime(2026, 3, 2, tzinfo=UTC)
SWEEP_MINUTES = 20


@dataclass
class Score:
    thefts: Counter
    held: Counter  # at least half of the loot, by value
    alerted: Counter
    caught: Counter  # either
    honest_sales: int
    honest_held: Counter  # by cause
    false_alerts: Counter  # by rule

    def share_caught(self, kinds):
        names = [kind.__name__ for kind in kinds]
        return sum(self.caught[each] for each in names), sum(self.thefts[each] for each in names)

    def __str__(self):
        lines = ["| Theft | Tried | Held | Alerted | Either |"]
        for group in thefts.PLAIN, thefts.KNOWING:
            for kind in group:
                columns = self.thefts, self.held, self.alerted, self.caught
                figures = " | ".join(str(each[kind.__name__]) for each in columns)
                lines.append(f"| {kind.__doc__} | {figures} |")
            lines.append("Caught {} of {}".format(*self.share_caught(group)))
        held = self.honest_held.total()
        lines.append(
            f"Honest sales held: {held} of {self.honest_sales} ({held / self.honest_sales:.2%}) "
            f"{dict(self.honest_held)}"
        )
        lines.append(f"False alerts: {self.false_alerts.total()} {dict(self.false_alerts)}")
        return "\n".join(lines)


def play(size, seed, kinds=thefts.PLAIN + thefts.KNOWING):
    """A day of trading sets the prices. Only the days after it have thefts, and are scored."""
    market = Market(size, seed)
    with clock.at(START - timedelta(days=60)):
        honest.endow(market)
    with clock.at(START - timedelta(days=7)):
        market.begin(honest.playing(market))
        for story in honest.DAILY_LIFE:
            market.begin(story(market), minutes=6 * DAY)
    market.run(until=START)
    market.honest_sales.clear()

    staged = [(kind, Theft(kind.__name__)) for kind in kinds * size.thefts_of_each_kind]
    with clock.at(START):
        market.begin(_sweeping())
        for story in [*honest.events(market), *(kind(market, theft) for kind, theft in staged)]:
            market.begin(story, minutes=market.random.uniform(0.05, 0.75) * size.days * DAY)
    market.run(until=START + timedelta(days=size.days))
    return _score(market, [theft for _, theft in staged])


def _sweeping():
    while True:
        roll_ups.roll_up()
        sweeps.sweep()
        yield SWEEP_MINUTES


def _score(market, staged):
    def is_about(case, theft):
        names_it = case.player_id in theft.accounts or (
            theft.item is not None and case.details["itemdefid"] == theft.item
        )
        return names_it and findings.window_of(case)[1] >= theft.began_at

    def is_held(theft):
        held = sum(value for value, is_held in theft.loot if is_held)
        return held > 0 and 2 * held >= sum(value for value, _ in theft.loot)

    def is_alerted(theft):
        return any(is_about(case, theft) for case in cases)

    cases = list(Case.objects.filter(topic=Case.Topic.ALERT))
    false = [case for case in cases if not any(is_about(case, theft) for theft in staged)]
    return Score(
        thefts=Counter(each.kind for each in staged),
        held=Counter(each.kind for each in staged if is_held(each)),
        alerted=Counter(each.kind for each in staged if is_alerted(each)),
        caught=Counter(each.kind for each in staged if is_held(each) or is_alerted(each)),
        honest_sales=len(market.honest_sales),
        honest_held=Counter(cause for sale, cause in market.honest_sales.values() if sale.hold),
        false_alerts=Counter(case.details["rule"] for case in false),
    )
