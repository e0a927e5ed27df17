"""Reading what a player has been told."""

from economy.players.models import Notification

MOST_UNREAD_COUNTED = 100


def count_unread(steamid: int) -> int:
    return Notification.objects.filter(player=steamid, is_read=False)[:MOST_UNREAD_COUNTED].count()


def read(steamid: int, *, skip: int = 0, count: int) -> list[Notification]:
    """Newest first, with `is_read` as it stood. Everything up to the newest is then read."""
    own = Notification.objects.filter(player=steamid)
    # A branch for each half of the index, so that a long history is never sorted.
    unread, seen = (own.filter(is_read=is_read).order_by("-pk") for is_read in (False, True))
    newest = unread[: skip + count].union(seen[: skip + count], all=True).order_by("-id")
    found = list(newest[skip : skip + count])
    if found:
        own.filter(is_read=False, pk__lte=found[0].pk).update(is_read=True)
    return found
