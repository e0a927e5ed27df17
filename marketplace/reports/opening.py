"""A player raises the alarm: about a problem, or because their account was stolen."""

import uuid
from datetime import timedelta
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.money import format_cents
from economy.base.parsing import make_storable
from economy.ledger import actors, cases, freezes, locks
from economy.ledger.models import Case
from economy.players.identity import PlayerFrozen
from economy.players.models import Player
from economy.players.security import sign_out
from marketplace.reports import messages, stakes
from marketplace.reports.messages import Author
from marketplace.reports.models import Report
from offers import statements
from offers.statements import Line

REPORTS_PER_DAY = 5
THEFT = gettext_noop("My account was stolen")
# Support looks at least this far back whatever it is told, since the thief may do the telling.
SHORTEST_THEFT = timedelta(days=3)
_LONGEST_SUBJECT = 80


class TooManyReports(Refusal):
    code = "too_many_reports"


class Alarm(NamedTuple):
    case_id: int
    epoch: int | None  # under which the reporter's session goes on, if it had not ended


@locks.transaction()
def report_problem(author: Author, *, text: str, posting_id: int | None = None) -> int:
    """Return the case's id. A second report of a line of the statement joins its open case."""
    text = messages.parse_message(text)
    if locks.lock_player(author.steamid).is_frozen:
        raise PlayerFrozen
    own = messages.reports_of(author.steamid).filter(stolen_from=None)
    line = None if posting_id is None else statements.wallet_line(author.steamid, posting_id)
    if line and (earlier := own.filter(posting=posting_id, case__closed_at=None).first()):
        messages.answer(author, case_id=earlier.pk, text=text)
        return earlier.pk
    if own.filter(case__opened_at__gt=clock.now() - timedelta(days=1)).count() >= REPORTS_PER_DAY:
        words = _("You can open %(most)d cases a day. Add to one of those, or try tomorrow")
        raise TooManyReports(words % {"most": REPORTS_PER_DAY})
    subject = subject_of(line) if line else _opening_words(text)
    report = _open(author, subject, stakes.of_line(line) if line else 0, posting_id=posting_id)
    messages.add(report, author, text, is_frozen=False)
    return report.pk


@locks.transaction()
def report_theft(
    author: Author, *, epoch: int, text: str = "", began_ago: timedelta = SHORTEST_THEFT
) -> Alarm:
    """Freeze the account and tell support. No limit and no text can stand in the freeze's way.

    `epoch` is that of the reporter's session.
    """
    text = make_storable(text.replace("\r\n", "\n").strip())[: messages.LONGEST_TEXT]
    was_frozen = locks.lock_player(author.steamid).is_frozen
    player = Player.objects.get(pk=author.steamid)
    is_signed_in = player.session_epoch == epoch
    if not is_signed_in and not sign_out.find_with_alarm(author.sign_in_id):
        raise sign_out.SignedOut
    if not was_frozen:
        freezes.freeze(steamid=player.pk, actor=actors.player(player.pk))
        player.refresh_from_db()
    if was_frozen and (report := open_theft_of(player)):
        if text:
            messages.answer(author, case_id=report.pk, text=text)
    else:
        end = player.frozen_at or clock.now()
        start = min(clock.now() - began_ago, end - SHORTEST_THEFT)
        at_stake = stakes.of_theft(player.pk, start=start, end=end)
        report = _open(author, THEFT, at_stake, stolen_from=start, stolen_until=end)
        messages.add(report, author, text or f"{THEFT}.", is_frozen=True)
    if not is_signed_in:
        return Alarm(report.pk, None)
    sign_out.keep_signed_in(author.sign_in_id, epoch=player.session_epoch)
    return Alarm(report.pk, player.session_epoch)


def open_theft_of(player: Player) -> Report | None:
    """The open report of the theft for which the account is frozen."""
    if player.frozen_at is None:
        return None
    still_open = messages.reports_of(player.pk).filter(case__closed_at=None)
    return still_open.filter(stolen_until=player.frozen_at).first()


def subject_of(line: Line) -> str:
    units = f"{line.quantity:,} \N{MULTIPLICATION SIGN} " if line.quantity > 1 else ""
    what = f"{line.label}: {units}{line.item.name}" if line.item else line.label
    return f"{what}, {format_cents(line.cents)}"


def _opening_words(text: str) -> str:
    words = " ".join(text.split())
    if len(words) <= _LONGEST_SUBJECT:
        return words
    return words[:_LONGEST_SUBJECT].rsplit(" ", 1)[0] + "\N{HORIZONTAL ELLIPSIS}"


def _open(author: Author, subject: str, cents_at_stake: int, **about: Any) -> Report:
    case = cases.open_case(
        topic=Case.Topic.PLAYER_REPORT,
        key=uuid.uuid4().hex,
        steamid=author.steamid,
        summary=subject,
        cents_at_stake=cents_at_stake,
    )
    return Report.objects.create(case=case, subject=subject, **about)
