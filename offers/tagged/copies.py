"""Choosing among an item's listings by what sets each copy apart: its tags and its numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import Case, F, Func, JSONField, QuerySet, TextField, Value, When
from django.db.models.lookups import Exact

from economy.base import folding
from economy.base.sql import Statement
from economy.catalog.models import ItemDef
from economy.inventory.properties import is_private
from offers.models import Listing
from offers.search.filters import by_category

SAMPLE = 100  # each of the cheapest listings, the dearest, and the latest sales
MOST_BIDS = 3


class _VarietyRow(NamedTuple):
    tags: list[str]
    listed_tags: list[str]
    numbers: list[str]
    bids: list[list[Any]]


_LISTED = "SELECT asset_id, true FROM offers_listing WHERE itemdef_id = %(item)s AND quantity > 0"


# A buy order's tags are its buyer's own words, so it is shown only if real copies have them.
_VARIETY = Statement(
    "variety_of_copies",
    f"""WITH copy AS MATERIALIZED (
            SELECT tags, properties, is_listed FROM (
                ({_LISTED} ORDER BY price LIMIT {SAMPLE})
                UNION ({_LISTED} ORDER BY price DESC LIMIT {SAMPLE})
                UNION (SELECT (SELECT asset_id FROM offers_listing WHERE id = listing_id), false
                       FROM offers_sale WHERE itemdef_id = %(item)s
                       ORDER BY created_at DESC LIMIT {SAMPLE})
            ) AS sample (asset_id, is_listed),
            LATERAL (SELECT tags, properties FROM ledger_asset WHERE id = asset_id LIMIT 1) AS asset
        ), seen AS MATERIALIZED (SELECT ARRAY(SELECT DISTINCT unnest(tags) FROM copy) AS tags)
        SELECT seen.tags,
            ARRAY(SELECT DISTINCT unnest(tags) FROM copy WHERE is_listed) AS listed_tags,
            ARRAY(SELECT DISTINCT key FROM copy, jsonb_each(properties)
                  WHERE is_listed AND jsonb_typeof(value) = 'number') AS numbers,
            ARRAY(SELECT json_build_array(price, quantity, tags) FROM offers_buyorder AS bid
                  WHERE itemdef_id = %(item)s AND quantity > 0 AND seen.tags <> '{{}}'
                      AND bid.tags <> '{{}}' AND bid.tags <@ seen.tags
                  ORDER BY price DESC, placed_at LIMIT {MOST_BIDS}) AS bids
        FROM seen""",
    row=_VarietyRow,
)


class Bid(NamedTuple):
    price: int
    units: int
    tags: list[str]


class Variety(NamedTuple):
    """How an item's copies differ, judged from a sample."""

    tags: list[str]  # on copies that are listed, or were sold lately
    listed_tags: list[str]
    numbers: list[str]  # the names of numeric properties
    bids: list[Bid]  # the highest that require tags


def variety_of(itemdefid: int) -> Variety:
    row = _VARIETY.one(item=itemdefid)
    numbers = filter(_is_public, row.numbers)
    return Variety(
        tags=sorted(row.tags, key=folding.sort_key),
        listed_tags=sorted(row.listed_tags, key=folding.sort_key),
        numbers=sorted(numbers, key=folding.sort_key),
        bids=[Bid(*each) for each in row.bids],
    )


def choose(
    listings: QuerySet[Listing], itemdef: ItemDef, *, tags: Sequence[str] = (), sort: str = ""
) -> QuerySet[Listing]:
    """Those with any of a category's `tags`, for each category.

    `sort` is a numeric property, with `-` in front for the highest first. Copies without it are
    last, and equal ones stay in the order that they came in.
    """
    for alternatives in by_category(tags).values():
        if set(alternatives).isdisjoint(itemdef.tags):  # or every copy has one
            listings = listings.filter(asset__tags__overlap=alternatives)
    name = sort.removeprefix("-")
    if not _is_public(name):
        return listings
    value = Func(
        F("asset__properties"), Value(name), function="jsonb_extract_path", output_field=JSONField()
    )
    kind = Func(value, function="jsonb_typeof", output_field=TextField())
    number = Case(When(Exact(kind, "number"), then=value))
    first = number.asc(nulls_last=True) if name == sort else number.desc(nulls_last=True)
    return listings.order_by(first, *listings.query.order_by)


def _is_public(name: str) -> bool:
    """An order by one of the game's own properties would give it away."""
    return bool(name) and not is_private(name)
