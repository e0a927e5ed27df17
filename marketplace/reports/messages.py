"""What a player and support say to each other. The player's lock guards their reports."""

from datetime import timedelta
from typing import NamedTuple

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from economy.base import clock
from economy.base.errors import InvalidInput, NotFound, Refusal
from economy.base.parsing import parse_text
from economy.ledger import locks
from economy.ledger.models import Case
from economy.players.models import Notification
from marketplace.reports.models import Message, Report

LONGEST_TEXT = 2000
MESSAGES_PER_HOUR = 10
REOPEN_PERIOD = timedelta(days=7)


class Author(NamedTuple):
    steamid: int
    sign_in_id: int | None = None


class TooManyMessages(Refusal):
    code = "too_many_messages"
    message = gettext_noop("Support has your messages. You can write again within an hour")


class LongClosed(Refusal):
    code = "case_closed"
    message = gettext_noop("This case was closed too long ago to reopen; report the problem afresh")


class Unread(Refusal):
    code = "unread_answer"
    message = "The player has written since you opened this case. Read that first"


def reports_of(steamid: int) -> QuerySet[Report]:
    """The open ones first, and then the newest."""
    own = Report.objects.filter(case__player=steamid).select_related("case")
    return own.order_by(F("case__closed_at").desc(nulls_first=True), "-pk")


def get_report(steamid: int, case_id: int) -> Report:
    report = reports_of(steamid).filter(pk=case_id).first()
    if report is None:
        raise NotFound(_("There is no such case"))
    return report


def takes_answers(report: Report) -> bool:
    closed_at = report.case.closed_at
    return closed_at is None or closed_at > clock.now() - REOPEN_PERIOD


def parse_message(text: str) -> str:
    # A browser counts a line break as one character, and sends two.
    text = parse_text(text.replace("\r\n", "\n").strip(), "A message", longest=LONGEST_TEXT)
    if not text:
        raise InvalidInput(_("Write a few words for support"))
    return text


@locks.transaction()
def answer(author: Author, *, case_id: int, text: str) -> None:
    """A frozen player may. It reopens a case that was closed lately."""
    text = parse_message(text)
    is_frozen = locks.lock_player(author.steamid).is_frozen
    report = get_report(author.steamid, case_id)
    if not takes_answers(report):
        raise LongClosed
    _require_room(author)
    add(report, author, text, is_frozen=is_frozen)
    reopened = Case.objects.filter(pk=case_id, closed_at__isnull=False).update(closed_at=None)
    if reopened or report.state == Report.State.REPLIED:
        Report.objects.filter(pk=case_id).update(state=Report.State.ANSWERED)


def add(report: Report, author: Author, text: str, *, is_frozen: bool) -> None:
    Message.objects.create(
        report=report, text=text, sign_in_id=author.sign_in_id, is_since_freeze=is_frozen
    )


@locks.transaction()
def reply(*, steamid: int, case_id: int, last_read: int, agent: str, text: str) -> None:
    """`last_read` is the newest message that the agent saw. A later one still waits for a reply."""
    locks.lock_player(steamid)
    report = get_report(steamid, case_id)
    report.state = Report.State.ANSWERED if _has_more(report, last_read) else Report.State.REPLIED
    report.save(update_fields=["state"])
    Message.objects.create(report=report, agent=agent, text=parse_message(text))
    _notify(steamid, case_id, Notification.Kind.CASE_REPLIED)


@locks.transaction()
def announce_closing(*, steamid: int, case_id: int, last_read: int) -> None:
    """Call it first, in the transaction that closes the case."""
    locks.lock_player(steamid)
    if _has_more(get_report(steamid, case_id), last_read):
        raise Unread
    _notify(steamid, case_id, Notification.Kind.CASE_CLOSED)


def _has_more(report: Report, last_read: int) -> bool:
    return report.messages.filter(pk__gt=last_read, agent="").exists()


def _notify(steamid: int, case_id: int, kind: Notification.Kind) -> None:
    Notification.objects.create(player_id=steamid, kind=kind, facts={"case_id": case_id})


def _require_room(author: Author) -> None:
    """Each sign-in gets a word in, so that a thief cannot use up the owner's turn."""
    lately = Message.objects.filter(
        report__case__player=author.steamid,
        agent="",
        created_at__gt=clock.now() - timedelta(hours=1),
    )
    sign_ins = list(lately.values_list("sign_in", flat=True))
    if len(sign_ins) >= MESSAGES_PER_HOUR and author.sign_in_id in sign_ins:
        raise TooManyMessages
