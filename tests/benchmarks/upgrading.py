"""How long the site is down while a large database of the release is migrated."""

import time

from marketplace.environment import FILES_DIR
from tests.benchmarks.stage import RELEASE, say, seeding_for


def run(stage, options):
    """One round, since it takes minutes."""
    say(f"Seeding {options.postings:,} postings for {RELEASE}")
    installation = stage.install("upgrade", stage.released_code)
    with installation.cursor() as cursor:
        seed(seeding_for(installation), cursor, options.postings)
        cursor.execute("SELECT count(*) FROM ledger_posting")
        [postings] = cursor.fetchone()
    installation.code = FILES_DIR
    installation.environment["PYTHONPATH"] = str(FILES_DIR)
    started = time.perf_counter()
    installation.command("migrate")
    seconds = time.perf_counter() - started
    installation.command("audit_ledger")
    yield f"| Migrating {postings:,} postings of {RELEASE} | {seconds:.0f} s | | | | none | |"


def seed(seeding, cursor, postings):
    """As for the `scale` benchmark. A sale is two postings, with its grant."""
    players = max(postings // 50, 2)
    sides = {"seller": f"mod(n, {players})", "buyer": f"mod(n + 1, {players})"}
    seeding.add_world(cursor, players=players)
    seeding.add_items(cursor, "sold", postings * 2 // 5, days=90, **sides)
    seeding.add_items(cursor, "offered", postings // 5 - players, **sides)
    seeding.settle(cursor)
