import pytest

from economy.ledger import audit
from tests.support import auditing, damage, make


@pytest.mark.damages_the_books
@pytest.mark.parametrize(
    "harm",
    [
        "UPDATE ledger_balance SET available = available + 1",
        "UPDATE ledger_asset SET tags = '{forged:yes}'",
        "DELETE FROM ledger_posting",
    ],
)
def test_the_audit_after_each_test_finds_what_the_whole_audit_does(harm):
    make.money(make.ALICE, 100)
    make.asset(make.ALICE)
    assert auditing.differences() == []

    damage.behind_the_triggers(harm)

    assert auditing.differences() == audit.run_audit().first_differences != []
