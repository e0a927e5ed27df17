"""TradeSetUnowned, TradeSetOwned and GrantPromoItem: Steam takes and gives."""

from economy.base.errors import InvalidInput
from economy.callbacks.calls import Answer, Call, Method, failure
from economy.inventory import loot_drops, trades
from economy.inventory.classes import CONTEXT_ID
from economy.inventory.trade_requests import TradeRequest
from economy.inventory.verdicts import Verdict


def set_unowned(call: Call) -> Answer:
    verdict = trades.set_unowned(_read_request(call))
    # The one place that says 0: this refusal is on record, so the request can never succeed.
    return failure(verdict.refusal, should_retry=0) if verdict.refusal else _new_ids(verdict)


def set_owned(call: Call) -> Answer:
    return _new_ids(trades.set_owned(_read_request(call)))


def grant_promo_item(call: Call) -> Answer:
    verdict = loot_drops.grant_drop(
        steamid=call.steamid("owner"),
        itemdefid=call.integer("promoid"),
        reference=call.integer("audit_reference"),
    )
    return failure(verdict.refusal, should_retry=False) if verdict.refusal else _new_ids(verdict)


def _new_ids(verdict: Verdict) -> Answer:
    if verdict.asset_id is None:
        return {"new_contextid": CONTEXT_ID}
    return {"new_assetid": verdict.asset_id, "new_contextid": CONTEXT_ID}


def _read_request(call: Call) -> TradeRequest:
    asset_id, currency_id = call.integer("assetid", 0), call.uint32("currencyid", 0)
    if bool(asset_id) == bool(currency_id):
        raise InvalidInput("Exactly one of assetid and currencyid is required")
    call.flag("request_repeated")  # only checked: every call is looked up as a possible repeat
    return TradeRequest(
        owner=call.steamid("owner"),
        contextid=call.integer("contextid"),
        asset_id=asset_id,
        currency_id=currency_id,
        amount=call.uint32("amount", 1, least=1),
        action=call.uint32("audit_action"),
        reference=call.integer("audit_reference"),
        started_at=call.uint32("trade_start_time", 0),
        leave_original=call.flag("leave_original"),
        is_market=call.flag("is_market"),
    )


METHODS = [
    Method(
        trades.SET_UNOWNED, "POST", set_unowned, is_atomic=True, failure_fields={"should_retry": 1}
    ),
    Method(trades.SET_OWNED, "POST", set_owned, is_atomic=True),
    Method(
        loot_drops.GRANT_PROMO_ITEM,
        "POST",
        grant_promo_item,
        takes_appid=False,
        is_atomic=True,
        failure_fields={"should_retry": True},
    ),
]
