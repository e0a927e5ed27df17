"""Follows units through id changes, splits and merges, to where they are now."""

from economy.ledger.tracing.following import follow, follow_postings, follow_span, stand_ins_of
from economy.ledger.tracing.fragments import Fragment, Path
from economy.ledger.tracing.spans import Span

__all__ = ["Fragment", "Path", "Span", "follow", "follow_postings", "follow_span", "stand_ins_of"]
