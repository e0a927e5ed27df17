"""One JSON object a line, carrying the id of the request that caused it."""

import logging
from contextvars import ContextVar
from datetime import UTC, datetime

import orjson

from economy.base.parsing import make_storable

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname,
            "logger": record.name,
            "message": make_storable(record.getMessage()),
            "request_id": request_id.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = make_storable(self.formatException(record.exc_info))
        return orjson.dumps(entry).decode()
