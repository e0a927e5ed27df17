"""PostgreSQL itself ends what takes too long, so no lock outlives a node that is stuck."""

import time

import pytest
from django import db
from django.db import connection, transaction

from economy.base.database import timeouts


def ask(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


def test_a_slow_statement_is_cancelled():
    with (
        pytest.raises(db.OperationalError, match="statement timeout"),
        timeouts.using(timeouts.Timeouts(statement_timeout=0.05)),
    ):
        ask("SELECT pg_sleep(5)")


def test_a_transaction_that_is_left_idle_is_ended():
    assert ask("SHOW idle_in_transaction_session_timeout") == "30s"
    brief = timeouts.Timeouts(idle_in_transaction_session_timeout=0.05)

    with pytest.raises(db.Error), timeouts.using(brief), transaction.atomic():
        ask("SELECT 1")
        time.sleep(0.5)
        ask("SELECT 1")
    connection.close()
