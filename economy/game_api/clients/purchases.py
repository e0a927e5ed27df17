"""Buying inside the game: the store's own orders, approved in Steam's overlay."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from economy.base.wire import Parameters
from economy.game_api.arguments import read_itemdefids, read_wanted
from economy.game_api.callers import require_client
from economy.game_api.rows import Answer, item_answer
from economy.ledger.actors import GAME_CLIENT
from economy.ledger.models import Asset
from economy.steam import languages
from economy.store import checkout, errors, orders, payments
from economy.store.goods import Choice
from economy.store.models import Order


def start(parameters: Parameters) -> Answer:
    call = require_client(parameters)
    language = languages.find(call.text("language", "english"))
    wanted = read_wanted(call, read_itemdefids(call))
    requestid = call.integer("requestid", 0)
    with _in_the_buyers_words():
        order = checkout.start_order(
            checkout.Buyer(call.steamid(), call.address, language),
            [Choice(each.itemdefid, each.quantity) for each in wanted],
            channel=Order.Channel.GAME,
            is_sandbox=settings.STORE_SANDBOX,
            request_key=f"client:{requestid}" if requestid else "",
        )
        # A repeat can find an order that has failed since.
        if not order.is_open and (refusal := payments.refusal_for(order)):
            raise refusal
    return _describe(order)


def finalize(parameters: Parameters) -> Answer:
    call = require_client(parameters)
    order = orders.get_order(call.integer("orderid"), steamid=call.steamid())
    if order.channel != Order.Channel.GAME:
        raise orders.UnknownOrder
    with _in_the_buyers_words():
        payments.finalize_order(order, GAME_CLIENT)
    delivered = Asset.objects.filter(posting__order_line__order=order).order_by("pk")
    return _describe(order) | item_answer(delivered)


def _describe(order: Order) -> Answer:
    return {
        "orderid": str(order.pk),
        "transid": str(order.transid or 0),
        "status": str(order.status),
        "currency": order.currency,
        "total": order.total,
    }


@contextmanager
def _in_the_buyers_words() -> Iterator[None]:
    try:
        yield
    except errors.PurchaseRefused as refusal:
        raise type(refusal)() from None  # its details are for support
