"""The audit that ends every test."""

from functools import cache

from django.db import transaction

from economy.base.sql import Statement
from economy.ledger import audit

# A plan that was made for empty tables may be slow on more than this.
FEW_MOVES = 300


def differences():
    """On a test's few rows, planning the audit costs far more than running it. So its queries are
    prepared once, and the audit itself runs only if one of them finds something."""
    with transaction.atomic(durable=True):  # which fails if the test has left one open
        is_suspect = _any_finding().first().found
    return audit.run_audit().first_differences if is_suspect else []


@cache
def _any_finding():
    queries = [f"SELECT FROM ledger_move OFFSET {FEW_MOVES}", *audit.checks()]
    found = " OR ".join(f"EXISTS ({each})" for each in queries)
    return Statement("any_finding", f"SELECT {found} AS found")
