"""No page reads a whole table. PostgreSQL's own counters say how many rows each one read."""

from datetime import timedelta

import pytest
from django.db import connection

from economy.base import clock
from economy.callbacks.models import CallbackLog
from economy.ledger.models import Asset, Case, Kind, Origin
from economy.store.models import Order
from marketplace.recalls import batches
from marketplace.recalls import service as recalls
from marketplace.recalls.models import Recall
from marketplace.support.models import ApprovalRequest
from marketplace.support.pages import forms, routes, tables
from offers.models import Offer, Sale
from tests.benchmarks import seeding
from tests.support import make
from tests.support.staff import Staff

PLAYERS = 2500
SALES = 2 * PLAYERS
MOST_ROWS_READ = 400  # of any one table; the smallest, the catalog, has 500
# The oldest rows are the hardest to reach for a query that walks a table from its newest.
FIRST = seeding.FIRST_STEAMID

_RECORDS = """
INSERT INTO ledger_case (topic, key, player_id, summary, details, opened_at, closed_at)
SELECT 'player_report', steamid, steamid, 'Help', '{}', now(),
    CASE WHEN steamid > %(first)s THEN now() END FROM players_player;
INSERT INTO callbacks_callbacklog
    (created_at, method, steamid, succeeded, outcome, error, parameters, answer)
SELECT now(), 'GetContexts', steamid, steamid > %(first)s, 'ok', '', '{}', '{}' FROM players_player;
INSERT INTO support_approvalrequest
    (action, arguments, summary, reason, staff_id, player_id, created_at)
VALUES ('note', '{"steamid": 1}', 'Note', 'why', %(staff)s, %(first)s, now());
INSERT INTO support_approvalrequest
    (action, arguments, summary, reason, staff_id, player_id, created_at,
     is_approved, decided_by_id)
SELECT 'note', '{"steamid": 1}', 'Note', 'why', %(staff)s, steamid, now(), false, %(staff)s
FROM players_player;
INSERT INTO support_logentry
    (action, arguments, summary, reason, staff_id, player_id, created_at, outcome, posting_ids)
SELECT 'note', '{}', 'Note', 'why', %(staff)s, steamid, now(), 'done', '{}' FROM players_player;
"""
_ROWS_READ = """
SELECT relname, seq_tup_read + coalesce(
    (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes AS i WHERE i.relid = t.relid), 0)
FROM pg_stat_user_tables AS t
"""


def fill(cursor, staff):
    seeding.add_world(cursor, players=PLAYERS)
    parties = {"seller": f"mod(n, {PLAYERS})", "buyer": f"mod(n + 1, {PLAYERS})"}
    seeding.add_items(cursor, "sold", SALES, days=2, **parties)
    seeding.add_items(cursor, "offered", PLAYERS, **parties)
    Order.objects.bulk_create(
        Order(id=n + 1, transid=n + 1, player_id=FIRST + n, total=99) for n in range(PLAYERS)
    )
    cursor.execute(_RECORDS, {"first": FIRST, "staff": staff.pk})
    cursor.execute("RESET session_replication_role; DROP TABLE credits, plan")
    hoard = [Asset(itemdef_id=n, owner_id=FIRST, origin=Origin.GRANT) for n in range(1, 61)]
    make.posting(Kind.GRANT, [FIRST], lambda draft: [draft.mint(each, 1) for each in hoard])
    now, hour = clock.now(), timedelta(hours=1)
    window = {"made_from": now - hour, "made_until": now + hour}
    batches.advance(recalls.propose(itemdefids=[1], sources=["grant"], **window).pk, seconds=60)
    # Earlier tests' dead index entries would count as read, and a plain VACUUM leaves so few.
    cursor.execute("VACUUM (ANALYZE, INDEX_CLEANUP ON)")


def pages():
    sale, player = Sale.objects.earliest("pk"), f"players/{FIRST}"
    first_of = {
        "offers": Offer,
        "orders": Order,
        "calls": CallbackLog,
        "cases": Case,
        "requests": ApprovalRequest,
        "recalls": Recall,
    }
    return [
        *("", f"{player}/", f"{player}/hijack/", f"{player}/hijack/unwind/?sale={sale.pk}"),
        *(f"{name}/" for name in tables.DESK | tables.ARCHIVE),
        *(f"{player}/{name}/" for name in tables.PLAYER),
        *(f"{name}/{model.objects.earliest('pk').pk}/" for name, model in first_of.items()),
        f"cases/{Case.objects.earliest('pk').pk}/unwind/?sale={sale.pk}",
        *(f"postings/{sale.pk}/", f"postings/{sale.pk}/rollback/", "items/1/"),
        *(
            f"assets/{sale.listing.asset_id}/",
            "pauses/",
            "recalls/",
            "recalls/new/",
            "webhooks/",
            "catalog/",
            "staff/",
            "staff/add/",
        ),
        *(f"search/?q={query}" for query in (FIRST, 1, 10**15, "play", "nobody")),
        *(
            f"actions/{name}/{form.model.objects.earliest('pk').pk}/"
            for name, form in forms.FORMS.items()
        ),
    ]


def rows_read(cursor):
    cursor.execute("SELECT pg_stat_force_next_flush()")
    cursor.execute(_ROWS_READ)
    return dict(cursor.fetchall())


def big_reads(cursor, work):
    before = rows_read(cursor)
    work()
    read = {table: rows - before[table] for table, rows in rows_read(cursor).items()}
    return {table: rows for table, rows in read.items() if rows > MOST_ROWS_READ}


@pytest.fixture
def cursor():
    with connection.cursor() as cursor:
        yield cursor
    connection.close()  # with it go the plans of prepared statements


def test_no_page_counts_or_scans_a_whole_table(cursor):
    staff, visited = Staff("superuser"), set()
    fill(cursor, staff.user)
    assert big_reads(cursor, Sale.objects.count) == {"offers_sale": SALES}

    def visit(page):
        response = staff.get(f"/admin/{page}")
        assert response.status_code in (200, 302), page
        assert response.text.count("<option") < 10, page
        visited.add(response.resolver_match.url_name)

    found = {page: big_reads(cursor, lambda page=page: visit(page)) for page in pages()}

    assert {page: reads for page, reads in found.items() if reads} == {}
    # An import's preview compares the whole catalog, as it must.
    # The economy's pages sum a range of roll-ups; their own test keeps them off the journal.
    unvisited = {name for _, _, name in routes.PAGES if not name.startswith("economy")} - visited
    assert unvisited == {"catalog_preview"}
