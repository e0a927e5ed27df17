"""The refusals that several of the inventory's services share."""

from economy.base.errors import Refusal


class UnknownItem(Refusal):
    code = "unknown_item"

    def __init__(self, itemdefid: int) -> None:
        super().__init__(f"Item definition {itemdefid} does not exist")


class BrokenDefinition(Refusal):
    """The catalog is at fault, not the request."""

    code = "broken_definition"


class LimitExceeded(Refusal):
    code = "limit_exceeded"
