"""Working on a case: taking it, noting things for colleagues, and replying to its player."""

from dataclasses import dataclass

from economy.ledger import cases
from marketplace.reports import messages
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.actions.rollbacks import CloseCase


@dataclass(frozen=True, kw_only=True)
class TakeCase(Action):
    name = "take_case"

    case_id: int
    taken_from: str = ""  # who had it when the page was drawn

    def describe(self) -> str:
        if self.taken_from:
            return f"Take case {self.case_id} over from {self.taken_from}"
        return f"Take case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        cases.hand_over(case_id=self.case_id, holder=self.taken_from, to=warrant.actor.name)
        return []


@dataclass(frozen=True, kw_only=True)
class HandBackCase(Action):
    name = "hand_back_case"

    case_id: int

    def describe(self) -> str:
        return f"Hand case {self.case_id} back"

    def run(self, warrant: Warrant) -> list[int]:
        cases.hand_over(case_id=self.case_id, holder=warrant.actor.name, to="")
        return []


@dataclass(frozen=True, kw_only=True)
class NoteOnCase(Action):
    """The reason is the note."""

    name = "case_note"

    case_id: int

    def describe(self) -> str:
        return f"Note on case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        return []


@dataclass(frozen=True, kw_only=True)
class ReportAction(Action):
    steamid: int
    case_id: int
    last_read: int  # the newest message on the agent's page


class ReplyToPlayer(ReportAction):
    """The reason is the reply."""

    name = "reply"

    def describe(self) -> str:
        return f"Reply to the player in case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        messages.reply(**self.arguments(), agent=warrant.actor.name, text=warrant.reason)
        return []


class CloseReport(ReportAction):
    """The player hears that it is closed, but not the reason."""

    name = "close_report"

    def describe(self) -> str:
        return f"Close case {self.case_id}"

    def run(self, warrant: Warrant) -> list[int]:
        messages.announce_closing(**self.arguments())
        return CloseCase(case_id=self.case_id).run(warrant)
