"""One service previews and performs rollbacks, for the admin and for Steam's support tool."""

from economy.ledger.rollback.plans import (
    REVERSIBLE_KINDS,
    Plan,
    Planner,
    State,
    Step,
    plan,
    reversed_among,
    steps_to_undo,
)
from economy.ledger.rollback.previews import Effect, Preview
from economy.ledger.rollback.service import NeedsSupervisor, PreviewOutdated, perform, preview
from economy.ledger.rollback.steps import CannotRollBack

__all__ = [
    "REVERSIBLE_KINDS",
    "CannotRollBack",
    "Effect",
    "NeedsSupervisor",
    "Plan",
    "Planner",
    "Preview",
    "PreviewOutdated",
    "State",
    "Step",
    "perform",
    "plan",
    "preview",
    "reversed_among",
    "steps_to_undo",
]
