"""The price guard and the alert rules, on synthetic histories. See docs/protection.md."""

import os

from tests.drills.protection import thefts, trial
from tests.drills.protection.market import Size

TUNING_SEED = 1  # the thresholds were chosen on it, so its score is not published
FULL = Size(players=200, items=30, sales_per_day=800, days=5, thefts_of_each_kind=4)
SMALL = Size(players=16, items=6, sales_per_day=50, days=1, thefts_of_each_kind=1)


def test_thefts_are_caught_and_honest_sales_are_left_alone(is_long):
    seed = int(os.environ.get("TRADEPOST_DRILL_SEED", TUNING_SEED + 1))
    plain = thefts.PLAIN if is_long else (thefts.dump, thefts.through_steam, thefts.washing)

    score = trial.play(FULL, seed) if is_long else trial.play(SMALL, seed, plain)

    print(f"\nSeed {seed}\n{score}")
    caught, tried = score.share_caught(plain)
    assert caught >= 0.9 * tried
    # In the small history, three of the six items change their price several times over.
    assert score.honest_held.total() <= score.honest_sales * (0.02 if is_long else 0.3)
