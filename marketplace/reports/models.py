"""All of a case that its player can read. Agents' notes are in the desk's log, and never here."""

from django.db import models
from django.utils.translation import gettext

from economy.base import clock
from economy.ledger.models import Case, Posting
from economy.players.models import SignIn


class Report(models.Model):
    """A case that a player opened. They are shown no other."""

    class State(models.TextChoices):
        NEW = "new"
        REPLIED = "replied"  # by support
        ANSWERED = "answered"  # by the player, since support last replied or closed it

    case = models.OneToOneField(Case, models.PROTECT, primary_key=True, related_name="report")
    subject = models.TextField()  # empty once erased, as is the text of each message
    state = models.TextField(choices=State, default=State.NEW)
    # The line of the statement that it is about.
    posting = models.ForeignKey(
        Posting, models.PROTECT, null=True, related_name="+", db_index=False
    )
    # For a stolen account, when the thief may have had it.
    stolen_from = models.DateTimeField(null=True)
    stolen_until = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.subject or gettext("Erased")

    @property
    def is_theft(self) -> bool:
        return self.stolen_from is not None


class Message(models.Model):
    report = models.ForeignKey(Report, models.PROTECT, related_name="messages")
    text = models.TextField()
    agent = models.TextField(blank=True)  # empty if the player wrote it; never shown to them
    # Whoever wrote this from a frozen account may be the thief.
    is_since_freeze = models.BooleanField(default=False)
    sign_in = models.ForeignKey(SignIn, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.text
