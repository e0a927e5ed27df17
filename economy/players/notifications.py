"""Reading what a player has been told."""

from economy.players.models import Notification

MOST_UNREAD_COUNTED = 100


def count_unread(steamid: int) -> int:
    return Notification.objects.filter(player=steamid, is_read=False)[:MOST_UNREAD_COUNTED].count()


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
