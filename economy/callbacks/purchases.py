"""Steam's web purchases: the two ends of an order."""

import re
from collections.abc import Callable
from functools import wraps

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import UINT32_MAX, parse_int
from economy.callbacks.calls import Answer, Call, Method, failure
from economy.inventory.classes import CONTEXT_ID
from economy.ledger import actors
from economy.ledger.models import Move
from economy.store import checkout, errors, orders, payments
from economy.store.goods import Choice
from economy.store.models import Order

# Valve writes `asset[n]`, which may or may not mean the brackets.
_ASSET = re.compile(r"asset(?:\[[0-9]+\]|[0-9]+)")


def _with_display_text(handle: Callable[[Call], Answer]) -> Callable[[Call], Answer]:
    @wraps(handle)
    def explained(call: Call) -> Answer:
        try:
            return handle(call)
        except Refusal as refusal:
            return failure(refusal, displaytext=errors.display_text(refusal))

    return explained


@_with_display_text
def start_web_asset_transaction(call: Call) -> Answer:
    order = checkout.start_order(
        checkout.Buyer(call.steamid(), call.text("ipaddress"), call.language),
        _read_choices(call),
        channel=Order.Channel.STEAM,
        currency=call.text("currency", longest=3).upper(),
        is_sandbox=_is_sandbox(call),
    )
    return {"url": order.approval_url, "txnid": str(order.pk)}


@_with_display_text
def finalize_web_asset_transaction(call: Call) -> Answer:
    order = orders.get_order(call.integer("txnid"), steamid=call.steamid())
    if order.is_sandbox != _is_sandbox(call):
        raise orders.UnknownOrder("sandbox is not what it was when the order was started")
    payments.finalize_order(order, actors.STEAM)
    moves = Move.objects.filter(posting__order_line__order=order, target_asset__isnull=False)
    asset_ids = moves.order_by("pk").values_list("target_asset", flat=True)
    return {"assets": [{"assetid": each, "contextid": CONTEXT_ID} for each in asset_ids]}


def _is_sandbox(call: Call) -> bool:
    return call.uint32("sandbox", 0) != 0


def _read_choices(call: Call) -> list[Choice]:
    choices = []
    for number in range(sum(1 for name in call.values if _ASSET.fullmatch(name))):
        asset, quantity = _spelled(call, "asset", number), _spelled(call, "quantity", number)
        if asset not in call:
            raise InvalidInput("Assets must be numbered from asset[0], with no gaps")
        itemid = parse_int(call.raw(asset), asset, most=UINT32_MAX)
        choices.append(Choice(itemid, call.uint32(quantity, 1, least=1)))
    return choices


def _spelled(call: Call, name: str, number: int) -> str:
    return f"{name}{number}" if f"{name}{number}" in call else f"{name}[{number}]"


METHODS = [
    Method("StartWebAssetTransaction", "POST", start_web_asset_transaction),
    Method("FinalizeWebAssetTransaction", "POST", finalize_web_asset_transaction),
]
