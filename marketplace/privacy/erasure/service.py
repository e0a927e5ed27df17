"""Erase who a player is and what they wrote. What they hold, owe and traded stays."""

from django.db.models import F

from economy.base.errors import NotFound, Refusal
from economy.base.hooks import Hook
from economy.base.parsing import parse_reason
from economy.events.models import Name
from economy.events.writing import emit
from economy.game_clients.models import OverlayLink
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.models import Case
from economy.players.models import ApiKey, Notification, Player, SignIn
from marketplace.privacy.erasure import doubts
from marketplace.privacy.models import Erasure
from marketplace.reports.models import Message, Report
from marketplace.webhooks import outbox
from offers.cart.models import CartLine
from offers.watchlist.models import Watch

ERASED = "Erased at the player's request"

player_erased: Hook[[int]] = Hook()  # given the Steam id, once the name is gone


class UnderInquiry(Refusal):
    code = "under_inquiry"


class MayBeThief(Refusal):
    code = "may_be_thief"


def require_allowed(steamid: int, *, is_owner_confirmed: bool) -> None:
    """Call it in a transaction. It takes the player's lock, so the answer holds."""
    if not Player.objects.filter(pk=steamid).exists():
        raise NotFound(f"There is no player {steamid}")
    locks.lock_player(steamid)
    if inquiries := doubts.open_inquiries(steamid):
        named = ", ".join(f"case {each}" for each in inquiries)
        raise UnderInquiry(f"Nothing was erased, as it may be evidence. First close {named}")
    if not is_owner_confirmed and (signs := doubts.signs_of_theft(steamid)):
        raise MayBeThief(
            f"Nothing was erased, as a thief may be asking: {'; '.join(signs)}. "
            "Wait, or confirm the request with the owner"
        )


@locks.transaction()
def erase(*, steamid: int, actor: Actor, reason: str, is_owner_confirmed: bool = False) -> None:
    reason = parse_reason(reason)
    require_allowed(steamid, is_owner_confirmed=is_owner_confirmed)
    erasure = Erasure.objects.create(player_id=steamid, actor=actor.name, reason=reason)
    Player.objects.filter(pk=steamid).update(
        name="",
        search_text="",
        avatar_url="",
        signed_in_at=None,
        looked_up_at=None,
        profile_due_at=None,
        erased_at=erasure.erased_at,
        session_epoch=F("session_epoch") + 1,
    )
    # The watches go before the notifications, so that no alert is raised in between.
    for model in SignIn, ApiKey, OverlayLink, Watch, Notification:
        model._default_manager.filter(player=steamid).delete()
    CartLine.objects.filter(buyer=steamid).delete()
    _erase_conversations(steamid)
    player_erased.run(steamid)
    emit(Name.SITE_CHANGED)  # cached pages may show the name


def _erase_conversations(steamid: int) -> None:
    """Support's replies too, since they greet and quote the player."""
    ids = list(Report.objects.filter(case__player=steamid).values_list("pk", flat=True))
    Message.objects.filter(report__in=ids).update(text="")
    Report.objects.filter(pk__in=ids).update(subject="")
    Case.objects.filter(pk__in=ids).update(summary=ERASED)
    outbox.reword_cases(ids)
