"""Stopping a part of the economy, and starting it again."""

from dataclasses import dataclass

from economy.base.errors import Refusal
from economy.pauses import service, wording
from economy.pauses.models import Pause
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.roles import Permission


class AlreadyResumed(Refusal):
    code = "already_resumed"
    message = "That was resumed after this page was opened. These are the pauses in force"


@dataclass(frozen=True, kw_only=True)
class StartPause(Action):
    name = "pause"
    permission = Permission.SUPERVISE

    what: str
    itemdefid: int | None

    def describe(self) -> str:
        scopes = wording.list_scopes(service.scopes_of(self.what))
        return f"Pause {scopes}, for {service.find_item(self.itemdefid) or 'every item'}"

    def run(self, warrant: Warrant) -> list[int]:
        service.pause(
            what=self.what, itemdefid=self.itemdefid, actor=warrant.actor, reason=warrant.reason
        )
        return []


@dataclass(frozen=True, kw_only=True)
class Resume(Action):
    name = "resume"
    permission = Permission.SUPERVISE

    pause_ids: list[int]  # those that the page showed, so that a newer one stays

    def describe(self) -> str:
        pauses = Pause.objects.filter(pk__in=self.pause_ids).select_related("itemdef")
        return f"Resume {'; '.join(map(str, pauses.order_by('pk')))}"

    def run(self, warrant: Warrant) -> list[int]:
        ended = service.end(pause_ids=self.pause_ids, actor=warrant.actor, reason=warrant.reason)
        if len(ended) < len(self.pause_ids):
            raise AlreadyResumed
        return []
