"""Wears a bought stack down round by round, and then times Steam's question about its refund."""

import json
import sys
import time

import django

from tests.benchmarks.seeding import FIRST_STEAMID

SIZES = 3_000, 30_000
ITEM = 1


def buy_and_wear(steamid, rounds):
    from economy.ledger import actors, locks
    from economy.ledger.models import Asset, Kind
    from economy.store import deliveries
    from economy.store.models import Order
    from tests.support import make

    with locks.transaction():
        locks.lock_player(steamid)
        order = Order.objects.create(player_id=steamid, status=Order.Status.DELIVERED, total=1)
        line = {"itemid": ITEM, "itemdef_id": ITEM, "amount": 1, "worth": 1}
        order.lines.create(quantity=rounds + 1, **line)
        deliveries.deliver(order, actors.STEAM)
    stack = Asset.objects.held_by(steamid).get()
    for number in range(rounds):
        make.posting(Kind.CONSUME, [steamid], lambda draft: draft.destroy(stack, 1))
        change = {"tags": [], "properties": {"uses": number}}
        make.posting(Kind.MODIFY, [steamid], lambda draft, c=change: draft.modify(stack, **c))
    return order


def ask(order):
    from django.test import Client

    from tests.support.environment import ASSET_SERVER_KEY

    asked = {"key": ASSET_SERVER_KEY, "appid": 480, "orderid": order.pk, "steamid": order.player_id}
    client = Client(HTTP_HOST="127.0.0.1")
    started = time.perf_counter()
    reply = client.get("/assetapi/QueryRefundAllowed/v0001", asked)
    seconds = time.perf_counter() - started
    [entry] = reply.json()["result"]["assets"]
    assert (entry["allow_refund"], entry["amount"]) == (False, order.lines.get().quantity)
    return seconds


def main(rounds):
    django.setup()
    from tests.support import make

    make.itemdef(ITEM, auto_stack=True)
    orders = [buy_and_wear(FIRST_STEAMID + size, size) for size in SIZES]
    ask(orders[0])  # loads the routes
    print(json.dumps([[ask(order) for order in orders] for _ in range(rounds)]))


main(int(sys.argv[1]))
