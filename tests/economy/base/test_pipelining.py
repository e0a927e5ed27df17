"""Transactions mean what they do on a plain connection, in fewer round trips."""

import re
from contextlib import closing
from io import StringIO

import pytest
from django.db import Error, IntegrityError, ProgrammingError, connection, transaction

from economy.base.sql import Statement

INSERT = "INSERT INTO numbers VALUES (%s)"
ADD = Statement("add_number", "INSERT INTO numbers VALUES (%(number)s)")
READ = Statement("read_numbers", "SELECT number FROM numbers ORDER BY 1")
WAYS_TO_WRITE = {
    "execute": lambda cursor: cursor.execute(INSERT, [1]),
    "executemany": lambda cursor: cursor.executemany(INSERT, [[1]]),
    "copy_expert": lambda cursor: cursor.copy_expert("COPY numbers FROM STDIN", StringIO("1\n")),
    "copy_from": lambda cursor: cursor.copy_from(StringIO("1\n"), "numbers"),
    "run": lambda _: ADD.run(number=1),
    "queue": lambda _: ADD.queue(number=1),
}


class Undo(Exception):
    pass


@pytest.fixture
def outsider():
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("CREATE TABLE numbers (number int PRIMARY KEY)")
        yield cursor
        cursor.execute("DROP TABLE numbers")


@pytest.fixture
def committed(outsider):
    def read():
        outsider.execute("SELECT number FROM numbers ORDER BY 1")
        return [number for (number,) in outsider]

    return read


@pytest.mark.parametrize("write", WAYS_TO_WRITE.values(), ids=WAYS_TO_WRITE)
def test_a_first_write_of_any_kind_is_part_of_the_transaction(committed, write):
    cursor = connection.cursor()  # older than the transactions
    with pytest.raises(Undo), transaction.atomic():
        write(cursor)
        raise Undo
    assert READ.run() == []

    with transaction.atomic():
        write(cursor)
        assert committed() == []
    assert committed() == [1]


def test_outside_a_transaction_nothing_waits(committed):
    ADD.queue(number=1)

    assert committed() == [1]


@pytest.mark.parametrize("open_cursor", ["cursor", "chunked_cursor"])
def test_a_read_sees_what_was_queued_before_it(committed, open_cursor):
    with transaction.atomic(), getattr(connection, open_cursor)() as cursor:
        ADD.queue(number=1)
        cursor.execute("SELECT number FROM numbers")

        assert (cursor.fetchall(), committed()) == ([(1,)], [])


def test_a_savepoint_undoes_only_what_was_queued_in_it(committed):
    with transaction.atomic():
        ADD.queue(number=1)
        with pytest.raises(Undo), transaction.atomic():
            ADD.queue(number=2)
            ADD.queue(number=1)  # would fail if it were sent
            raise Undo
        with pytest.raises(IntegrityError), transaction.atomic():
            ADD.queue(number=1)
        ADD.queue(number=3)

    assert committed() == [1, 3]


def test_a_failure_that_rides_with_the_commit_is_raised_and_undoes_all(committed):
    with pytest.raises(IntegrityError), transaction.atomic():
        ADD.run(number=1)
        ADD.queue(number=1)
    ADD.run(number=2)

    assert committed() == [2]


def test_a_lost_connection_never_passes_for_a_commit(outsider, committed):
    with pytest.raises(Error), transaction.atomic():
        ADD.run(number=1)
        backend = connection.connection.get_backend_pid()
        outsider.execute("SELECT pg_terminate_backend(%s, 10000)", [backend])
    ADD.run(number=2)

    assert committed() == [2]


def test_an_interrupted_commit_leaves_nothing_for_the_next_one(committed, monkeypatch):
    def interrupt():
        raise Undo

    with pytest.raises(Undo), transaction.atomic():
        ADD.run(number=1)
        ADD.queue(number=2)
        monkeypatch.setattr(connection.connection, "commit", interrupt)

    assert connection.connection.closed
    assert committed() == []
    connection.close()


def test_a_syntax_error_that_takes_the_queue_with_it_ends_the_transaction(committed):
    ADD.run(number=0)  # prepares it
    with pytest.raises(Error), transaction.atomic():
        ADD.queue(number=1)
        with pytest.raises(ProgrammingError):
            connection.cursor().execute("SELEC")
        ADD.run(number=2)

    assert committed() == [0]


def test_begin_queued_statements_and_commit_share_a_round_trip(outsider):
    ADD.run(number=0)  # prepares it
    with transaction.atomic():
        ADD.queue(number=1)
        ADD.queue(number=2)

    backend = connection.connection.get_backend_pid()
    outsider.execute("SELECT query FROM pg_stat_activity WHERE pid = %s", [backend])
    sent = re.sub(r"add_number\w+", "add_number", outsider.fetchone()[0])
    assert sent == "BEGIN; EXECUTE add_number(1); EXECUTE add_number(2); COMMIT"
