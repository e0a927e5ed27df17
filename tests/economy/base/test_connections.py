import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connection

# Python empties the modules that are still in use at exit, the last imported first.
LEAVE_OPEN = """
import sys, types, psycopg2
from economy.base import connections, pipelining
opened = psycopg2.connect(sys.argv[1], connection_factory=pipelining.Connection)
connections.close_when_thread_ends(types.SimpleNamespace(connection=opened))
sys.in_use = opened, connections, pipelining.watchdog
"""


def test_a_thread_that_ends_leaves_no_connection_open():
    def connect():
        connection.ensure_connection()
        return connection.connection

    with ThreadPoolExecutor(1) as pool:
        opened = pool.submit(connect).result()
        assert not opened.closed

    assert opened.closed


def test_a_fork_leaves_the_connections_of_other_threads_alone():
    def is_usable():
        connection.ensure_connection()
        return connection.is_usable()

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(is_usable).result()
        subprocess.run(["true"], preexec_fn=lambda: None, check=True)

        assert pool.submit(is_usable).result()


def test_a_request_replaces_a_connection_that_the_server_ended(client):
    client.get("/healthz")
    backend = connection.connection.get_backend_pid()
    client.get("/healthz")
    assert connection.connection.get_backend_pid() == backend
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("SELECT pg_terminate_backend(%s, 10000)", [backend])

    assert client.get("/healthz").json()["database"] == "ok"


def test_a_process_that_ends_with_a_connection_open_prints_nothing():
    connection.ensure_connection()
    command = [sys.executable, "-c", LEAVE_OPEN, connection.connection.dsn]

    ended = subprocess.run(command, capture_output=True, text=True, check=True)

    assert ended.stderr == ""
