"""What a method of the asset server is made of: its declaration, its call and its answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any, Literal

from economy.base.errors import Refusal
from economy.base.parsing import UINT32_MAX
from economy.base.wire import Parameters
from economy.inventory import classes
from economy.steam import languages

MOST_CLASS_PAIRS = 1000
LONGEST_CLASS_VALUE = 20_000

# The fields of `result`. The door adds `success: true` unless `failure` made the answer.
Answer = dict[str, Any]


class Call(Parameters):
    """The parameters of a call whose key and app id were accepted."""

    @property
    def language(self) -> languages.Language:
        """English when none is given. The door makes it the language of `gettext` too."""
        return languages.find(self.text("language", ""))

    def require_context(self) -> None:
        classes.require_context(self.integer("contextid"))

    def numbers_of(self, name: str) -> list[int]:
        """The numbers of `name0`, `name1`... for a list that comes without a count."""
        return list(takewhile(lambda number: f"{name}{number}" in self, count()))

    def class_pairs(self) -> list[tuple[str, str]]:
        return [
            (
                self.text(f"class_name{number}"),
                self.text(f"class_value{number}", "", longest=LONGEST_CLASS_VALUE),
            )
            for number in range(self.integer("class_count", 0, most=MOST_CLASS_PAIRS))
        ]

    def uint32(self, name: str, default: int | None = None, *, least: int = 0) -> int:
        return self.integer(name, default, least=least, most=UINT32_MAX)


@dataclass(frozen=True)
class Method:
    """`handle` gives the answer, or raises a refusal."""

    name: str
    verb: Literal["GET", "POST"]
    handle: Callable[[Call], Answer]
    takes_appid: bool = True
    # Whether `handle` and the log row share one transaction. Not for one that calls Steam.
    is_atomic: bool = False
    # Added to every failure that does not set these fields itself, a wrong key included.
    failure_fields: Answer = field(default_factory=dict)


def failure(refusal: Refusal, **fields: Any) -> Answer:
    """A refusal as an answer: to give it more fields, or to keep what the transaction wrote."""
    return {"success": False, "error": str(refusal), "code": refusal.code, **fields}
