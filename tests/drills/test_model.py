import hypothesis
import pytest
from hypothesis.stateful import run_state_machine_as_test

from tests.drills.model import economy
from tests.drills.model.machine import FourDoors

EVERY_STEP = {
    *("consume", "split", "set_unowned", "set_owned", "sell", "unlist", "buy", "bid"),
    *("cancel_bid", "offer", "accept", "decline", "remove", "adjust", "roll_back"),
    *("roll_back_one_sided", "freeze", "unfreeze"),
}


@pytest.fixture(autouse=True)
def _the_models_rules(settings):
    settings.OFFER_MAX_ACTIVE = economy.MOST_OFFERS
    settings.STEAM_SETTLE_SECONDS = 0
    settings.API_RATE_LIMIT = None
    FourDoors.outcomes.clear()


def drive(*, runs, is_seeded=True, shrinks=True):
    phases = [hypothesis.Phase.generate, *([hypothesis.Phase.shrink] if shrinks else [])]
    settings = hypothesis.settings(
        max_examples=runs,
        stateful_step_count=50,
        derandomize=is_seeded,
        phases=phases,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    run_state_machine_as_test(FourDoors, settings=settings)


def test_the_four_doors_agree_with_the_model(is_long):
    drive(runs=60 if is_long else 4, is_seeded=not is_long, shrinks=is_long)

    print(f"\nSteps that took effect: {dict(FourDoors.outcomes)}")
    assert len(set(FourDoors.outcomes) & EVERY_STEP) >= (len(EVERY_STEP) if is_long else 10)


def test_the_model_notices_a_fee_that_is_one_cent_out(monkeypatch):
    monkeypatch.setattr("offers.pricing.fee_per_unit", lambda price: economy.fee_on(price) + 1)

    with pytest.raises(AssertionError):
        drive(runs=50, shrinks=False)
