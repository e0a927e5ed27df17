"""The one change that is ever made to the log: an erased player's name leaves it.

What was done, by whom, when and why stays. So do staff's notes, or a cheat could have them struck
out by taking the right name.
"""

from economy.base import triggers
from marketplace.privacy.erasure.service import ERASED
from marketplace.support.actions import ACTIONS
from marketplace.support.actions.base import PlayerAction
from marketplace.support.actions.cases import ReplyToPlayer
from marketplace.support.models import ApprovalRequest, LogEntry

_GUARDS = (
    "support.LogEntry:never_updated",
    "support.ApprovalRequest:only_decided",
    "support.ApprovalRequest:decided_once",
)


def redact(steamid: int) -> None:
    """Each line is worded afresh, since it may hold a name that the player has since changed."""
    naming = [name for name, action in ACTIONS.items() if issubclass(action, PlayerAction)]
    with triggers.lifted(*_GUARDS):
        for model in LogEntry, ApprovalRequest:
            deeds = model.objects.filter(player=steamid, action__in=naming)
            for pk, name, arguments in deeds.values_list("pk", "action", "arguments"):
                deeds.filter(pk=pk).update(summary=ACTIONS[name](**arguments).describe())
        LogEntry.objects.filter(player=steamid, action=ReplyToPlayer.name).update(reason=ERASED)
