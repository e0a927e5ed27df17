"""What can still be made out of a row of GetReport that cannot be read whole."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeVar

from economy.base.parsing import parse_int, parse_text
from economy.steam import web_api

Value = TypeVar("Value")


@dataclass(frozen=True)
class UnreadableRow:
    orderid: int | None
    transid: int | None
    status: str | None
    updated_at: datetime | None
    text: str


def salvage(row: Any) -> UnreadableRow:
    def field(name: str, read: Callable[[Any, str], Value]) -> Value | None:
        with suppress(web_api.OutcomeUnknown), web_api.reading("GetReport"):
            return read(row[name], name)
        return None

    return UnreadableRow(
        orderid=field("orderid", parse_int),
        transid=field("transid", parse_int),
        status=field("status", parse_text),
        updated_at=field("time", read_time),
        text=ascii(row),
    )


def read_time(text: Any, name: str) -> datetime:
    moment = datetime.fromisoformat(parse_text(text, name))
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
