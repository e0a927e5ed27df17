"""Steam repeats a call until it hears a verdict, and must always hear the same one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from economy.base.errors import Refusal
from economy.ledger import idempotency
from economy.ledger.actors import STEAM


class FinalRefusal(Refusal):
    """A refusal on record: its request has changed nothing, and never will."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Verdict(NamedTuple):
    """A final refusal is returned, not raised, because its record must be committed."""

    asset_id: int | None = None  # the asset that the call made; None for a currency
    refusal: Refusal | None = None


def decide_once(method: str, key: str, request: Any, decide: Callable[[], Verdict]) -> Verdict:
    """Give the verdict on record, or reach one and record it. What `decide` raises is not kept."""

    def record() -> dict[str, Any]:
        asset_id, refusal = decide()
        return {"code": refusal.code, "error": str(refusal)} if refusal else {"asset_id": asset_id}

    request_key = idempotency.RequestKey(STEAM.door, STEAM.name, method, key)
    kept = idempotency.once(request_key, request, record).answer
    if "error" in kept:
        return Verdict(refusal=FinalRefusal(kept["code"], kept["error"]))
    return Verdict(kept["asset_id"])
