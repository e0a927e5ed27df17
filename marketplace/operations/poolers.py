"""Holds `DATABASE_POOLING` against the pooler that is really there."""

import os
import sys

from django import db
from django.conf import settings

from economy.base.database import poolers

WRONG_POOLING = (
    "DATABASE_URL leads to a pooler in transaction mode; set DATABASE_POOLING=transaction"
)


def is_misconfigured() -> bool:
    is_suspect = bool(settings.DATABASE_URL) and settings.DATABASE_POOLING == "session"
    return is_suspect and poolers.detect() == "transaction"


def adapt() -> None:
    """Call before connecting. Through the environment, it also reaches what `serve` starts."""
    if is_misconfigured():
        print(f"tradepost: {WRONG_POOLING}. Going on as if it were set.", file=sys.stderr)
        os.environ["DATABASE_POOLING"] = "transaction"
        db.connection.settings_dict.update(POOLING="transaction", DISABLE_SERVER_SIDE_CURSORS=True)
