"""Erasing a player's personal data."""

from dataclasses import dataclass

from economy.ledger.actors import NeedsSupervisor
from marketplace.privacy.erasure import service
from marketplace.support.actions.base import Action, Warrant


@dataclass(frozen=True, kw_only=True)
class ErasePlayer(Action):
    """It cannot be undone, so an agent can only ask for it."""

    name = "erase"

    steamid: int
    is_owner_confirmed: bool = False

    def describe(self) -> str:
        confirmed = ", as confirmed with the owner" if self.is_owner_confirmed else ""
        return f"Erase the personal data of {self.steamid}{confirmed}"

    def run(self, warrant: Warrant) -> list[int]:
        if not warrant.may_mint:
            service.require_allowed(self.steamid, is_owner_confirmed=self.is_owner_confirmed)
            raise NeedsSupervisor
        service.erase(**self.arguments(), actor=warrant.actor, reason=warrant.reason)
        return []
