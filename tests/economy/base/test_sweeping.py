import pytest
from django.db import InterfaceError, connection, transaction

from economy.base import sweeping
from economy.base.errors import Busy
from economy.players.models import Player


@pytest.mark.parametrize("failure", [Busy(), KeyError("bug")])
def test_any_failure_is_logged_handed_on_and_passed_over(failure, caplog):
    heard = []

    with sweeping.isolated("Row 7", on_failure=heard.append):
        raise failure

    assert heard == [failure]
    assert "Row 7 was passed over" in caplog.text


def test_a_failure_to_record_a_failure_stops_nothing_either(caplog):
    with sweeping.isolated("Row 7", on_failure=lambda failure: 1 / 0):
        raise Busy

    assert "ZeroDivisionError" in caplog.text


def test_a_batch_loses_only_its_bad_rows(caplog):
    @transaction.atomic
    def store(steamids):
        for steamid in steamids:
            Player.objects.create(pk=steamid)
        return len(steamids)

    Player.objects.bulk_create([Player(pk=3), Player(pk=8)])

    assert sum(sweeping.in_halves(range(1, 11), store, subject="Player")) == 8
    assert Player.objects.count() == 10
    assert caplog.messages == ["Player 3 was passed over", "Player 8 was passed over"]


def test_a_lost_database_ends_the_sweep():
    connection.ensure_connection()
    connection.connection.close()

    with pytest.raises(InterfaceError), sweeping.isolated("Row 7"):
        Player.objects.count()

    connection.close()
