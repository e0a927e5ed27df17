"""Rollbacks. Whether one mints shows only as it runs, so the ledger's service enforces that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from economy.base import clock
from economy.base.errors import NotFound, Refusal
from economy.inventory import steam_support
from economy.ledger import rollback
from economy.ledger.models import Case, Posting
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.roles import NotAllowed, Permission

_POSTINGS_NAMED = 3


class CaseClosed(Refusal):
    code = "case_closed"
    message = "This case is already closed"


def read_steps(stored: Sequence[Sequence[Any]]) -> list[rollback.Step]:
    return [rollback.Step(*step) for step in stored]


@dataclass(frozen=True, kw_only=True)
class RollBack(Action):
    name = "rollback"

    steps: Sequence[Sequence[Any]]
    token: str  # of the preview that was confirmed

    def describe(self) -> str:
        ids = sorted(step.posting_id for step in read_steps(self.steps))
        named = Posting.objects.filter(pk__in=ids[:_POSTINGS_NAMED]).order_by("pk")
        rest = f" and {len(ids) - _POSTINGS_NAMED} more" if len(ids) > _POSTINGS_NAMED else ""
        return f"Roll back {', '.join(str(each).lower() for each in named)}{rest}"

    def run(self, warrant: Warrant) -> list[int]:
        if not self.steps:
            raise rollback.PreviewOutdated
        return rollback.perform(read_steps(self.steps), token=self.token, **warrant._asdict())


@dataclass(frozen=True, kw_only=True)
class CloseCase(Action):
    name = "close_case"

    case_id: int

    def describe(self) -> str:
        return f"Close case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        still_open = Case.objects.filter(pk=self.case_id, closed_at=None)
        is_from_steam = still_open.filter(topic=Case.Topic.STEAM_SUPPORT_REQUEST).exists()
        if is_from_steam and not warrant.may_mint:
            raise NotAllowed("Only a supervisor can decide a request from Steam's support tool")
        if not still_open.update(closed_at=clock.now()):
            raise CaseClosed
        return []


@dataclass(frozen=True, kw_only=True)
class ApproveSteamRequest(CloseCase):
    """Steam's support tool leaves a rollback that needs a supervisor as a case."""

    name = "approve_steam_request"
    permission = Permission.SUPERVISE

    token: str

    def describe(self) -> str:
        return f"Approve the rollback that Steam's support tool asked for in case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        case = Case.objects.filter(pk=self.case_id, topic=Case.Topic.STEAM_SUPPORT_REQUEST).first()
        if case is None:
            raise NotFound(f"Case {self.case_id} is not a request from Steam's support tool")
        asker = f"Asked for in Steam's support tool by {case.details['actorid']}"
        reversal_ids = RollBack(steps=steam_support.requested_steps(case), token=self.token).run(
            warrant._replace(reason=f"{asker}. {warrant.reason}")
        )
        super().run(warrant)
        return reversal_ids
