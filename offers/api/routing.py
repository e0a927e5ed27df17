"""How a route is declared: its path, its parameters, and the function that answers it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from economy.base.errors import InvalidInput, Refusal
from economy.ledger import idempotency
from economy.ledger.actors import Door
from offers.api.fields import Field

LONGEST_IDEMPOTENCY_KEY = 200

Handler = TypeVar("Handler", bound=Callable[..., Any])


@dataclass(frozen=True, kw_only=True)
class Route:
    """The handler's docstring and return type describe the route in the schema."""

    method: str
    paths: tuple[str, ...]
    topic: str
    handler: Callable[..., Any]
    fields: Mapping[str, Field]  # by the handler's argument
    is_open: bool = False  # needs no token
    replays_itself: bool = False  # the handler calls `Call.once` as it sees fit
    calls_steam: bool = False  # and so has an hourly limit too
    is_bare: bool = False  # a success comes without the envelope
    most_calls: int | None = None  # in a window of the rate limit, for a costly route
    # The words that bots expect in place of a refusal's own. Its code stays.
    wording: Mapping[type[Refusal], str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.paths[0]


@dataclass
class Call:
    """One request, as its handler sees it."""

    route: Route
    steamid: int  # 0 on an open route
    idempotency_key: str | None
    reply_headers: dict[str, str]
    token: str = field(default="", repr=False)

    def once(self, request: object, work: Callable[[], Any], *, part: str = "") -> Any:
        """Do `work`, unless this Idempotency-Key already has an answer for this `part`."""
        key = self.idempotency_key
        if key is None:
            return work()
        if not (0 < len(key) <= LONGEST_IDEMPOTENCY_KEY and key.isascii() and key.isprintable()):
            raise InvalidInput(
                f"Idempotency-Key must be 1 to {LONGEST_IDEMPOTENCY_KEY} printable ASCII characters"
            )
        scope = idempotency.RequestKey(Door.MARKET, str(self.steamid), self.route.name + part, key)
        outcome = idempotency.once(scope, repr(request), work)
        if outcome.replayed:
            self.reply_headers["Idempotent-Replayed"] = "true"
        return outcome.answer


class Routes(list[Route]):
    """The routes on one topic. Of a decorator's keywords, each `Field` is a handler's argument."""

    def __init__(self, topic: str) -> None:
        self.topic = topic

    def get(self, *paths: str, **options: Any) -> Callable[[Handler], Handler]:
        return self._declare("get", paths, options)

    def post(self, *paths: str, **options: Any) -> Callable[[Handler], Handler]:
        return self._declare("post", paths, options)

    def _declare(
        self, method: str, paths: tuple[str, ...], options: dict[str, Any]
    ) -> Callable[[Handler], Handler]:
        fields = {name: each for name, each in options.items() if isinstance(each, Field)}
        rest = {name: each for name, each in options.items() if name not in fields}

        def add(handler: Handler) -> Handler:
            place: dict[str, Any] = {"method": method, "paths": paths, "topic": self.topic}
            self.append(Route(**place, handler=handler, fields=fields, **rest))
            return handler

        return add
