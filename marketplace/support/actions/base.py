from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple

from economy.ledger.actors import Actor
from economy.players.models import Player
from marketplace.support.roles import Permission


class Warrant(NamedTuple):
    """In whose name an action runs, and why."""

    actor: Actor
    reason: str
    may_mint: bool


@dataclass(frozen=True, kw_only=True)
class Action(ABC):
    """Something that staff can do. Its fields are JSON, so that it can wait for approval."""

    name: ClassVar[str]
    permission: ClassVar[Permission] = Permission.ACT

    steamid: int | None = None  # whose page shows it

    @property
    def mints(self) -> bool:
        return False

    @abstractmethod
    def describe(self) -> str:
        """One line for the log."""

    @abstractmethod
    def run(self, warrant: Warrant) -> list[int]:
        """Make the change, inside a transaction. Return the ids of its postings."""

    def arguments(self) -> dict[str, Any]:
        """What the log keeps: every field but a secret, which is marked `repr=False`."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}


@dataclass(frozen=True, kw_only=True)
class PlayerAction(Action):
    steamid: int

    @property
    def player(self) -> Player:
        return Player.objects.get(pk=self.steamid)
