"""Django's sessions in the database, read by named SQL since every page reads one."""

from typing import Any

from django.contrib.sessions.backends import db
from django.utils import timezone

from economy.base.parsing import make_storable
from economy.base.sql import Statement

_LOAD = Statement(
    "load_session",
    "SELECT session_data FROM django_session WHERE session_key = %(key)s AND expire_date > %(now)s",
    row=str,
)


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored = _LOAD.first(key=make_storable(self.session_key or ""), now=timezone.now())
        # Django's own way also forgets a key that is unknown.
        return super().load() if stored is None else self.decode(stored)
