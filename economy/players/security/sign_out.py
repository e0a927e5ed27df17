"""Sign out everywhere.

A thief can press it too, and may have changed the Steam password. So for a few days a browser that
it signed out keeps one power: to report the account stolen.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext_noop

from economy.base import clock
from economy.base.errors import Refusal
from economy.players import api_keys
from economy.players.models import ApiKey, Player, SignIn

ALARM_PERIOD = timedelta(days=3)


class SignedOut(Refusal):
    code = "signed_out"
    message = gettext_noop("This browser has been signed out; sign in again")


@transaction.atomic
def everywhere(*, steamid: int, epoch: int, sign_in_id: int | None, revokes_keys: bool) -> None:
    """End every session and token. The caller's session may go on under `epoch + 1`.

    Of two browsers that ask at once, the second finds itself signed out.
    """
    own = Player.objects.filter(pk=steamid, session_epoch=epoch, frozen_at=None)
    if not own.update(session_epoch=epoch + 1):
        raise SignedOut
    live, now = SignIn.objects.filter(player=steamid, epoch=epoch), clock.now()
    # The caller's own too: the owner may have the cookie that the caller copied.
    live.update(alarm_until=now + ALARM_PERIOD)
    keep_signed_in(sign_in_id, epoch=epoch + 1)
    live.update(signed_out_at=now)
    ApiKey.objects.filter(player=steamid, revoked_at=None).update(token_epoch=F("token_epoch") + 1)
    if revokes_keys:
        api_keys.revoke_all_keys(steamid=steamid)


def keep_signed_in(sign_in_id: int | None, *, epoch: int) -> None:
    if sign_in_id is not None:
        SignIn.objects.filter(pk=sign_in_id).update(epoch=epoch)


def find_with_alarm(sign_in_id: int | None) -> SignIn | None:
    """For a session that has ended: its sign-in, if that may still report a theft."""
    if sign_in_id is None:
        return None
    return SignIn.objects.filter(pk=sign_in_id, alarm_until__gt=clock.now()).first()


def end_alarms(steamid: int) -> None:
    """After a freeze, so that a thief who was signed out cannot freeze the account again."""
    SignIn.objects.filter(player=steamid, alarm_until__isnull=False).update(alarm_until=None)
