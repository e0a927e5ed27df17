"""Gives a web worker many threads and few connections.

A thread that waits for Steam, or for a slow client's body, holds no connection. So neither delays
the requests that are ready to be served.
"""

from collections.abc import Iterable
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.signals import request_finished, request_started
from django.db import DEFAULT_DB_ALIAS, close_old_connections, connections

from economy.base.database import base, timeouts
from economy.base.database.pool import Pool
from marketplace.local.roles import THREADS_PER_WORKER


class _Body:
    """A request's body, which its client may never finish."""

    def __init__(self, stream: IO[bytes], database: base.DatabaseWrapper) -> None:
        self._stream, self._database = stream, database

    def read(self, *size: int) -> bytes:
        self._database.give_back()
        return self._stream.read(*size)

    def readline(self, *size: int) -> bytes:
        self._database.give_back()
        return self._stream.readline(*size)


def with_pooled_connections(application: WSGIApplication) -> WSGIApplication:
    pool = Pool(settings.WEB_THREADS, most_waiting=THREADS_PER_WORKER // 2)
    timeouts.set_for_process(timeouts.Timeouts(statement_timeout=settings.STATEMENT_SECONDS))
    # Between requests a thread has no connection to look after: the pool checks what it lends.
    request_started.disconnect(close_old_connections)
    request_finished.disconnect(close_old_connections)
    request_finished.connect(base.give_back)  # a streamed reply borrows again after we return

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        database: Any = connections[DEFAULT_DB_ALIAS]
        database.begin_request(pool)
        environ["wsgi.input"] = _Body(environ["wsgi.input"], database)
        try:
            return application(environ, start_response)
        finally:
            database.give_back()

    return serve
