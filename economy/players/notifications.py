"""Reading what a player has been told."""

from economy.base.sql import Statement
from economy.players.models import Notification

MOST_UNREAD_COUNTED = 100
_COUNT_UNREAD = Statement(
    "count_unread_notifications",
    f"""SELECT count(*) AS unread FROM (
            SELECT FROM players_notification WHERE player_id = %(steamid)s AND NOT is_read
            LIMIT {MOST_UNREAD_COUNTED}) AS newest""",
    row=int,
)


def count_unread(steamid: int) -> int:
    return _COUNT_UNREAD.one(steamid=steamid)


def read(steamid: int, *, skip: int = 0, count: int) -> tuple[list[Notification], bool]:
    """Some notifications, newest first, and whether there are older ones.

    Gives `is_read` as it stood, then sets it on these alone.
    """
    own = Notification.objects.filter(player=steamid)
    end = skip + count + 1
    # A branch for each half of the index, so that a long history is never sorted.
    unread, seen = (own.filter(is_read=each).order_by("-pk")[:end] for each in (False, True))
    found = list(unread.union(seen, all=True).order_by("-id")[skip:end])
    own.filter(is_read=False, pk__in=[each.pk for each in found[:count]]).update(is_read=True)
    return found[:count], len(found) > count


def count_unread_replies(steamid: int) -> int:
    """Those from support. It stops where `count_unread` does."""
    unread = Notification.objects.filter(player=steamid, is_read=False)
    return unread.filter(kind=Notification.Kind.CASE_REPLIED)[:MOST_UNREAD_COUNTED].count()
