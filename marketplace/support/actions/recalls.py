"""Starting and stopping a recall. Its postings are made in batches, after the action."""

from dataclasses import dataclass

from marketplace.recalls import service
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.roles import Permission


@dataclass(frozen=True, kw_only=True)
class StartRecall(Action):
    name = "start_recall"
    permission = Permission.SUPERVISE

    recall_id: int

    def describe(self) -> str:
        return f"Start recall {self.recall_id}"

    def run(self, warrant: Warrant) -> list[int]:
        service.start(self.recall_id, actor=warrant.actor, reason=warrant.reason)
        return []


@dataclass(frozen=True, kw_only=True)
class StopRecall(StartRecall):
    name = "stop_recall"

    def describe(self) -> str:
        return f"Stop recall {self.recall_id}"

    def run(self, warrant: Warrant) -> list[int]:
        service.stop(self.recall_id)
        return []
