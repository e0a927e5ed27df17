from collections.abc import Callable
from typing import Generic, ParamSpec

Arguments = ParamSpec("Arguments")


class Hook(Generic[Arguments]):
    """Lets a higher floor take part in a lower floor's transaction."""

    def __init__(self) -> None:
        self._handlers: list[Callable[Arguments, None]] = []

    def register(self, handler: Callable[Arguments, None]) -> None:
        if handler not in self._handlers:
            self._handlers.append(handler)

    def run(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        for handler in self._handlers:
            handler(*args, **kwargs)
