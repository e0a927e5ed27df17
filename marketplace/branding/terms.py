"""The studio's terms are its page `terms`. When that file changes, players are asked again."""

from django.db import transaction
from django.utils.translation import gettext_noop

from economy.base.errors import Refusal
from marketplace.branding import pages
from marketplace.branding.models import Acceptance, Wording

PAGE = "terms"


class TermsChanged(Refusal):
    code = "terms_changed"
    message = gettext_noop("The terms have changed since they were shown")


def are_owed_by(steamid: int) -> bool:
    """Asks nothing of the database where there are no terms."""
    terms = pages.original(PAGE)
    if terms is None:
        return False
    return not Acceptance.objects.filter(player=steamid, version=terms.digest).exists()


def shown() -> str:
    """Names the terms that a page shows now, for its form to send back to `accept`."""
    terms, read = pages.original(PAGE), pages.find(PAGE)
    return f"{terms.digest[:16]}.{read.digest[:16]}" if terms and read else ""


@transaction.atomic
def accept(*, steamid: int, as_shown: str, is_from_game: bool) -> None:
    terms, read = pages.original(PAGE), pages.find(PAGE)
    if terms is None or read is None or as_shown != shown():
        raise TermsChanged
    wording, _ = Wording.objects.get_or_create(digest=read.digest, defaults={"text": read.source})
    Acceptance.objects.get_or_create(
        player_id=steamid,
        version=terms.digest,
        defaults={"wording": wording, "is_from_game": is_from_game},
    )


def last_acceptance(steamid: int) -> Acceptance | None:
    return Acceptance.objects.filter(player=steamid).order_by("pk").last()
