"""Triggers that keep history whole, even from a shell."""

from collections.abc import Iterator
from contextlib import contextmanager

import pgtrigger
from django.db import transaction


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="never_truncated",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
    )


def never_deleted() -> list[pgtrigger.Trigger]:
    return [pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete), never_truncated()]


def final(name: str, *columns: str) -> pgtrigger.Trigger:
    """Naming the columns lets an update of any other skip the trigger."""
    return pgtrigger.ReadOnly(
        name=name, fields=list(columns), operation=pgtrigger.UpdateOf(*columns)
    )


def append_only() -> list[pgtrigger.Trigger]:
    return [pgtrigger.Protect(name="never_updated", operation=pgtrigger.Update), *never_deleted()]


@contextmanager
def lifted(*names: str) -> Iterator[None]:
    """For erasure and retention alone. Each name is `app.Model:trigger`."""
    with pgtrigger.ignore(*names), transaction.atomic():
        yield
