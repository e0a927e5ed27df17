import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import connection, transaction

from economy.base import clock
from economy.events import reading
from economy.events.models import Event
from economy.events.writing import emit
from economy.ledger import locks
from tests.support import make, races
from tests.support.make import ALICE, BOB


def follow(cursor, count=100):
    events, cursor = reading.read(cursor, count=count)
    return [event.name for event in events], cursor


@contextmanager
def left_open(work):
    """Another connection has done `work`, and commits when the block ends."""
    done, may_commit = threading.Event(), threading.Event()

    def run():
        try:
            with locks.transaction():
                work()
                Event.objects.exists()  # sends what is queued
                done.set()
                may_commit.wait(30)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run)
        assert done.wait(30)
        try:
            yield
        finally:
            may_commit.set()
        running.result()


def test_an_event_that_commits_late_is_neither_missed_nor_waited_for():
    cursor = reading.head()
    with left_open(lambda: emit("slow")):
        emit("quick")
        seen, cursor = follow(cursor)
        assert seen == ["quick"]
    seen, cursor = follow(cursor)
    assert seen == ["slow"]
    assert follow(cursor) == ([], cursor)


def test_an_unrelated_open_transaction_holds_nothing_back():
    cursor = reading.head()
    with left_open(lambda: make.itemdef(7)):
        make.money(ALICE, 5)
        assert follow(cursor)[0] == ["posting"]


def test_no_writer_waits_on_a_reader():
    with left_open(reading.head):
        make.money(BOB, 1000)
        make.sale(ALICE, BOB, make.asset(ALICE).pk)
    assert make.wallet(BOB) == 0


def test_what_is_undone_leaves_no_event():
    cursor = reading.head()
    with locks.rehearsal():
        make.money(ALICE, 5)
        emit("rehearsed")
    assert follow(cursor) == ([], cursor)


def test_racing_readers_each_see_every_event_of_racing_writers_once():
    start, writers, each, finished = reading.head(), 4, 40, []

    def write(writer):
        for number in range(each):
            with transaction.atomic(), connection.cursor() as cursor:
                emit(f"{writer} {number:02}")
                cursor.execute("SELECT pg_sleep(random() / 200)")
        finished.append(writer)

    def read():
        seen, cursor = [], start
        while True:
            is_last = len(finished) == writers
            names, cursor = follow(cursor, count=7)
            seen += names
            if is_last and not names:
                return seen

    one, other, *_ = races.race(read, read, *(lambda n=n: write(n) for n in range(writers)))
    assert one == other
    by_writer = sorted(one, key=lambda name: name[0])
    assert by_writer == [f"{writer} {n:02}" for writer in range(writers) for n in range(each)]


def test_a_cursor_is_refused_once_it_would_miss_something():
    with clock.at(clock.now() - timedelta(days=8)):
        behind = reading.head()
        emit("old")
        emit("last of the old")
        up_to_date = reading.head()
    emit("new")

    reading.prune(up_to=behind)
    assert follow(behind)[0] == ["old", "last of the old", "new"]

    reading.prune(up_to=reading.head())
    assert follow(up_to_date)[0] == ["new"]
    with pytest.raises(reading.CursorExpired):
        follow(behind)


def test_a_restored_database_refuses_a_cursor_from_the_time_that_it_lost():
    emit("in the backup")
    before = reading.head()
    emit("lost")
    lost = reading.head()
    # All that a restore does to the log, since no position depends on the cluster.
    lost_id = Event.objects.get(name="lost").pk
    Event.objects.filter(pk=lost_id).delete()
    Event.objects.create(pk=lost_id, name="afterwards")

    assert follow(before)[0] == ["afterwards"]
    with pytest.raises(reading.CursorExpired):
        follow(lost)
