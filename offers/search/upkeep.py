"""Brings the entries up to date: before each search, after an import, and in a sweep."""

from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from economy.base import transactions
from economy.base.sql import Statement
from economy.steam import languages
from offers import market_items
from offers.search.models import Entry

BATCH_SIZE = 5000
LONGEST_TAG = 200  # characters; an index entry has a limit


class _Change(NamedTuple):
    itemdefid: int
    is_redefined: bool


_COPIED = ("sort_key", "search_text", "tags", "lowest_price", "last_sold_at")
_ANY_CHANGE = Statement("any_search_change", "SELECT id FROM search_change LIMIT 1", row=int)
_TAKE_CHANGES = Statement(
    "take_search_changes",
    """DELETE FROM search_change WHERE id IN (SELECT id FROM search_change LIMIT %(most)s)
       RETURNING itemdefid, is_redefined""",
    row=_Change,
)
_COPY = Statement(
    "copy_search_entries",
    f"""WITH item AS MATERIALIZED (
            SELECT id, sort_keys, search_text,
                ARRAY(SELECT DISTINCT left(unnest(tags), {LONGEST_TAG}) ORDER BY 1) AS tags,
                (SELECT min(price) FROM offers_listing
                 WHERE itemdef_id = itemdef.id AND quantity > 0) AS lowest_price,
                (SELECT max(created_at) FROM offers_sale
                 WHERE itemdef_id = itemdef.id AND reversal_id IS NULL) AS last_sold_at
            FROM catalog_itemdef AS itemdef
            WHERE id IN (SELECT unnest(%(ids)s::bigint[])) AND {market_items.OF_ONE_SQL}
        ), withdrawn AS (
            DELETE FROM search_entry
            WHERE itemdefid IN (SELECT unnest(%(ids)s::bigint[]) EXCEPT SELECT id FROM item)
        )
        INSERT INTO search_entry AS entry (itemdefid, language, {", ".join(_COPIED)})
        SELECT id, language, coalesce(sort_keys ->> language, sort_keys ->> 'english', ''),
            search_text, tags, lowest_price, last_sold_at
        FROM unnest(%(languages)s::text[]) AS language, item ORDER BY 2, 3
        ON CONFLICT (itemdefid, language) DO UPDATE
        SET {", ".join(f"{each} = excluded.{each}" for each in _COPIED)}
        WHERE ({", ".join(f"entry.{each}" for each in _COPIED)})
            IS DISTINCT FROM ({", ".join(f"excluded.{each}" for each in _COPIED)})""",
)
_COUNT_TAGS = Statement(
    "count_market_tags",
    "DELETE FROM search_taguse",
    """INSERT INTO search_taguse (tag, items)
       SELECT unnest(tags), count(*) FROM search_entry WHERE language = 'english' GROUP BY 1""",
)
_NOTE_MISSING = Statement(
    "note_missing_entries",
    """INSERT INTO search_change (itemdefid) SELECT itemdefid FROM search_entry
       GROUP BY 1 HAVING count(*) < %(languages)s""",
)


def site_languages() -> list[str]:
    """By Steam's names for them."""
    return sorted({"english", *(languages.find(code).name for code, _ in settings.LANGUAGES)})


def catch_up() -> None:
    """If another process is at it, this returns at once, and the entries lag for that moment."""
    while _ANY_CHANGE.run() and _apply_changes() == BATCH_SIZE:
        pass


def follow_languages() -> None:
    """After a change of the site's languages, drop the entries of old ones and add the new."""
    wanted = site_languages()
    Entry.objects.exclude(language__in=wanted).delete()
    _NOTE_MISSING.run(languages=len(wanted))
    catch_up()


@transaction.atomic
def _apply_changes() -> int:
    """One process at a time, so that an older reading never overwrites a newer one."""
    if not transactions.take_turn("market search"):
        return 0
    changes = _TAKE_CHANGES.run(most=BATCH_SIZE)
    _COPY.run(ids=list({each.itemdefid for each in changes}), languages=site_languages())
    if any(each.is_redefined for each in changes):
        _COUNT_TAGS.run()
    return len(changes)
