import threading

import pytest
from django.db import connection

from economy.base.errors import Busy, InvalidInput
from economy.ledger import holders, idempotency, locks
from economy.ledger.actors import Door
from economy.ledger.models import IdempotencyRecord, Kind
from tests.support import make, races
from tests.support.make import ALICE, BOB

KEY = idempotency.RequestKey(Door.GAME, "caller", "Credit", "1")


def test_opposing_transfers_neither_deadlock_nor_lose_a_cent():
    def transfers(payer, payee):
        def pay(draft):
            draft.pay(holders.player(payer), holders.player(payee), 1)

        return lambda: [make.posting(Kind.SPLIT, [payer, payee], pay) for _ in range(100)]

    make.money(ALICE, 100)
    make.money(BOB, 100)

    results = races.race(transfers(ALICE, BOB), transfers(BOB, ALICE))

    assert len(races.winners(results)) == 2
    assert (make.wallet(ALICE), make.wallet(BOB)) == (100, 100)


def test_a_lock_wait_times_out_as_busy():
    taken, done = threading.Event(), threading.Event()

    def hog():
        with locks.transaction():
            locks.lock_player(ALICE)
            taken.set()
            done.wait(10)

    def wait():
        taken.wait(10)
        connection.cursor().execute("SET lock_timeout = '50ms'")
        try:
            make.money(ALICE, 1)
        finally:
            done.set()

    assert isinstance(races.race(hog, wait)[1], Busy)
    with connection.cursor() as cursor:
        cursor.execute("SHOW lock_timeout")
        assert cursor.fetchone() == ("5s",)


@pytest.mark.parametrize("second", [lambda: locks.lock_player(BOB), lambda: locks.lock_books([1])])
def test_locking_out_of_order_is_a_bug(second):
    with pytest.raises(locks.LockMisuse), locks.transaction():
        locks.lock_player(ALICE)
        second()


def test_discovery_starts_again_when_it_finds_someone_new():
    findings = iter([[ALICE], [ALICE, BOB], [ALICE, BOB], [BOB]])

    with locks.transaction():
        assert set(locks.lock_discovered(lambda: next(findings))) == {ALICE, BOB}


def test_one_key_sent_at_once_does_its_work_once():
    def send():
        return idempotency.once(KEY, {"amount": 5}, lambda: make.money(ALICE, 5))

    outcomes = races.race(*[send] * 6)

    assert sorted(outcome.replayed for outcome in outcomes) == [False] + [True] * 5
    assert len({outcome.answer for outcome in outcomes}) == 1
    assert make.wallet(ALICE) == 5


def test_a_key_cannot_be_used_for_another_request():
    idempotency.once(KEY, {"amount": 5}, lambda: "first")

    with pytest.raises(idempotency.KeyReused):
        idempotency.once(KEY, {"amount": 6}, lambda: "second")

    assert idempotency.once(KEY, {"amount": 6}, lambda: "second", strict=False) == ("first", True)


def test_a_refused_request_leaves_its_key_free():
    def pay_then_refuse():
        make.money(ALICE, 5)
        raise InvalidInput

    with pytest.raises(InvalidInput):
        idempotency.once(KEY, {}, pay_then_refuse)

    assert make.wallet(ALICE) == 0
    assert not IdempotencyRecord.objects.exists()


def test_locking_players_is_not_planned_afresh_each_time():
    connection.close()  # the counts below are a connection's own
    for _ in range(8):
        with locks.transaction():
            locks.lock_player(ALICE)

    with connection.cursor() as cursor:
        cursor.execute("SELECT generic_plans FROM pg_prepared_statements")
        assert cursor.fetchall() == [(3,)] * 2
