"""Refusals: the expected ways for a request to fail. Each door turns them into its envelope."""


def gettext_noop(message: str) -> str:
    """Marks it for translation. Django's needs settings, which `InventoryClient` does without."""
    return message


class Refusal(Exception):
    """The request was understood and not carried out. `str()` is fit to show to the caller."""

    code = "refused"
    message = "The request was refused"

    def __init__(self, message: str | None = None) -> None:
        super().__init__(message or self.message)


class InvalidInput(Refusal):
    code = "invalid_input"
    message = "The request is not valid"


class NotFound(Refusal):
    code = "not_found"
    message = "Not found"


class Busy(Refusal):
    """The only refusal that says nothing about the request: a repeat may succeed."""

    code = "busy"
    message = gettext_noop("The server is busy; try again")


class Paused(Busy):
    """A supervisor has stopped this for a while."""

    code = "paused"
    message = gettext_noop("This is paused; try again later")
    sqlstate = "55TP1"  # PostgreSQL raises it, for `economy.pauses.gate`
    retry_after_seconds = 30
