"""A `requestid` makes a change happen at most once for its player and method."""

from collections.abc import Callable, Sequence

from economy.base.wire import Parameters
from economy.game_api import callers
from economy.game_api.rows import Answer, item_answer
from economy.ledger import idempotency
from economy.ledger.actors import Door
from economy.ledger.idempotency import RequestKey
from economy.ledger.models import Asset, IdempotencyRecord


def once(method: str, parameters: Parameters, change: Callable[[], Sequence[Asset]]) -> Answer:
    """Make the change, or show the items that it affected the first time as they now stand."""
    key = _request_key(method, parameters)
    if key is None:
        return item_answer(change())
    affected: list[Asset] = []

    def work() -> list[str]:
        affected.extend(change())
        return [str(asset.pk) for asset in affected]

    # Valve goes by the id alone, whatever else the repeat says.
    asset_ids, replayed = idempotency.once(key, None, work, strict=False)
    if replayed:
        current = Asset.objects.in_bulk(asset_ids)
        affected = [current[int(each)] for each in asset_ids]
    return item_answer(affected) | {"replayed": replayed}


def is_repeat(method: str, parameters: Parameters) -> bool:
    key = _request_key(method, parameters)
    return key is not None and IdempotencyRecord.objects.filter(**key._asdict()).exists()


def _request_key(method: str, parameters: Parameters) -> RequestKey | None:
    requestid = parameters.integer("requestid", 0)
    if not requestid:
        return None
    return RequestKey(Door.GAME, callers.requestid_scope(parameters), method, str(requestid))
