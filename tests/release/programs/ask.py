"""Comes back to the stored database as its callers would. Writes its rows, and every answer."""

import json
import sys
from pathlib import Path

import stage
import time_machine
from django.db import connection


def rows():
    with connection.cursor() as cursor:
        found = {}
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT to_jsonb(each)::text FROM {table} AS each ORDER BY 1")
            found[table] = [json.loads(row) for (row,) in cursor.fetchall()]
        return found


def changed_tables(before, after):
    """An API key notes when it was last used, even by a repeat."""

    def unused(tables):
        keys = sorted(tables["players_apikey"], key=lambda key: key["id"])
        return tables | {"players_apikey": [key | {"last_used_at": None} for key in keys]}

    before, after = unused(before), unused(after)
    return [table for table in after if after[table] != before[table]]


def main(output, held_file):
    from visit import Visit  # which needs the Django that `stage` sets up

    from economy.ledger import audit
    from economy.ledger.models import Kind

    held = json.loads(Path(held_file).read_text())
    visit = Visit(held)
    with stage.running(), time_machine.travel(held["moment"], tick=False):
        before = rows()
        visit.repeat()
        after = rows()
        visit.read()
        visit.carry_on()
        report = {
            "rows": before,
            "changed_by_repeats": changed_tables(before, after),
            "answers": visit.answers,
            "shapes": visit.shapes,
            "never_called": visit.never_called(),
            "never_posted": sorted(set(Kind) - {row["kind"] for row in before["ledger_posting"]}),
            "audit": audit.run_audit().first_differences,
        }
    Path(output).write_text(json.dumps(report))


if __name__ == "__main__":
    main(*sys.argv[1:])
