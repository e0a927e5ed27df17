"""A statement gives rows of the type that it declares, or fails on its first run."""

from datetime import date
from typing import NamedTuple

import pytest

from economy.base.rows import RowMismatch
from economy.base.sql import Statement
from economy.ledger import assets
from economy.ledger.models import Asset
from tests.support import make
from tests.support.make import ALICE


class Price(NamedTuple):
    cents: int
    day: date | None


class Offered(NamedTuple):
    tags: list[str]
    price: Price
    asset: Asset | None


def test_a_row_is_a_value_or_a_named_tuple():
    assert Statement("value", "SELECT generate_series(0, 1)", row=int).run() == [0, 1]

    price = Statement("price", "SELECT 5 AS cents, '2024-01-02'::date AS day", row=Price).one()
    assert (type(price), price.cents, price.day) == (Price, 5, date(2024, 1, 2))


def test_a_field_may_span_the_columns_of_a_tuple_or_a_model():
    hat = make.asset(ALICE)
    statement = Statement(
        "offered",
        f"""SELECT ARRAY['red'] AS tags, 5 AS cents, NULL::date AS day, {assets.COLUMNS}
            FROM (SELECT) AS always LEFT JOIN ledger_asset AS asset ON id = %(id)s""",
        row=Offered,
    )

    row = statement.one(id=hat.pk)
    assert (row.tags, row.price.cents, row.price.day) == (["red"], 5, None)
    assert (row.asset.pk, row.asset.owner_id, row.asset.properties) == (hat.pk, ALICE, {})
    assert statement.one(id=0).asset is None


@pytest.mark.parametrize(
    ("row", "columns", "cause"),
    [
        (Price, "5 AS cent, current_date AS day", "column 1 is cent, not cents"),
        (Price, "current_date AS day, 5 AS cents", "column 1 is day, not cents"),
        (Price, "5 AS cents", "there is no column for day"),
        (Price, "5 AS cents, current_date AS day, 1 AS fee", "the column fee is not declared"),
        (Price, "5 AS cents, now() AS day", "the column day is datetime, not date"),
        (Offered, "'red' AS tags", "the column tags is str, not list"),
        (int, "ARRAY[1] AS ids", "the column ids is of another type, not int"),
        (int, "", "there is no column for its value"),
        (Asset, "1 AS owner_id", "column 1 is owner_id, not id"),
    ],
)
def test_a_mismatch_fails_every_run_even_without_rows(row, columns, cause):
    statement = Statement("wrong", f"SELECT {columns} WHERE false", row=row)

    for _ in range(2):
        with pytest.raises(RowMismatch, match=f"In the statement wrong, {cause}"):
            statement.run()


@pytest.mark.parametrize("count", [0, 2])
def test_one_means_exactly_one(count):
    with pytest.raises(LookupError, match=f"gave {count} rows"):
        Statement("several", "SELECT generate_series(1, %(count)s)", row=int).one(count=count)


def test_undeclared_rows_are_named_after_their_columns_as_in_the_first_release():
    assert Statement("undeclared", "SELECT 5 AS cents").first().cents == 5
