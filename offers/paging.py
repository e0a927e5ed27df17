"""Pages and counts that cost the same however many rows there are. Pages count from 0."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.db.models import QuerySet

Row = TypeVar("Row")
MOST_ROWS_COUNTED = 1000


@dataclass(frozen=True)
class Page(Generic[Row]):
    rows: list[Row]
    has_next: bool


def page_of(rows: "QuerySet[Any, Row] | list[Row]", *, page: int, count: int) -> Page[Row]:
    found = list(rows[page * count : (page + 1) * count + 1])
    return Page(found[:count], has_next=len(found) > count)


def capped_count(rows: QuerySet[Any, Any]) -> int:
    return rows[:MOST_ROWS_COUNTED].count()
