"""Days, moments and spans of time, in the language and time zone of the page."""

from datetime import date, datetime

from django.utils import dateformat, timezone
from django.utils.translation import ngettext, pgettext


def format_day(day: date, *, with_year: bool = False) -> str:
    if isinstance(day, datetime):
        day = timezone.localdate(day)
    pattern = pgettext("date format", "j M Y") if with_year else pgettext("date format", "j M")
    return dateformat.format(day, pattern)


def format_moment(moment: datetime, *, with_year: bool = False) -> str:
    """It names its zone, since a browser without scripts is shown UTC."""
    return _on(format_day(moment, with_year=with_year), format_time(moment))


def format_day_and_time(moment: datetime) -> str:
    """For a row of a table. The footer names the zone."""
    return _on(format_day(moment, with_year=True), f"{timezone.localtime(moment):%H:%M}")


def format_time(moment: datetime) -> str:
    local = timezone.localtime(moment)
    zone = local.tzname() or ""
    return f"{local:%H:%M} {zone if zone.isalpha() else 'UTC' + zone}"


def ago(seconds: float) -> str:
    days, hours, minutes = _split(seconds)
    if days:
        return ngettext("%(count)d day ago", "%(count)d days ago", days) % {"count": days}
    if hours:
        return ngettext("%(count)d hour ago", "%(count)d hours ago", hours) % {"count": hours}
    if minutes:
        return pgettext("time", "%(count)d min ago") % {"count": minutes}
    return pgettext("time", "just now")


def span(seconds: float) -> str:
    """In its two largest units."""
    days, hours, minutes = _split(seconds)
    parts = (
        (days, ngettext("%(count)d day", "%(count)d days", days)),
        (hours, ngettext("%(count)d hour", "%(count)d hours", hours)),
        (minutes, pgettext("time", "%(count)d min")),
    )
    told = [words % {"count": count} for count, words in parts if count]
    return " ".join(told[:2]) or pgettext("time", "under a minute")


def _on(day: str, time: str) -> str:
    return pgettext("moment", "%(day)s, %(time)s") % {"day": day, "time": time}


def _split(seconds: float) -> tuple[int, int, int]:
    hours, minutes = divmod(max(0, int(seconds)) // 60, 60)
    return *divmod(hours, 24), minutes
