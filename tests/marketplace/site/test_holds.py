from datetime import UTC, datetime

from economy.base import clock
from tests.support.make import ALICE, BOB
from tests.support.prices import establish, trade

NEWS = "/my/notifications/"


def test_both_players_read_why_a_sale_is_held_and_until_when(alice, bob):
    with clock.at(datetime(2026, 3, 1, 12, tzinfo=UTC)):
        establish(5000)
        trade(3, ALICE, BOB, amount=2)
        trade(20_000, ALICE, BOB)

    for verb, page in ("sold", alice.open(NEWS)), ("bought", bob.open(NEWS)):
        assert f"You {verb} 2 × Hat 100 for $0.06, far below the usual $100.00." in page
        assert f"You {verb} Hat 100 for $200.00, far above the usual $50.00." in page
        assert page.text.count("until 4 Mar 2026, 12:00 UTC.") == 2
