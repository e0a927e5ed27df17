"""Buying from the store, with the `steam` fixture playing the player and their bank."""

from contextlib import contextmanager
from datetime import timedelta

from economy.base import clock
from economy.ledger import actors
from economy.ledger.models import Asset
from economy.store import checkout, goods, payments
from economy.store.goods import Choice
from economy.store.models import Order
from tests.support import make
from tests.support.make import ALICE, HAT

ADDRESS = "203.0.113.7"
TONIC, KIT = 200, 300


def stock_shelves():
    """A hat, a tonic that stacks, and a kit of one hat and four tonics."""
    make.itemdef(HAT, name="Hat", name_german="Hut", price="1;USD600,EUR500")
    make.itemdef(TONIC, name="Tonic", price="1;USD100", auto_stack=True)
    kit = {"bundle": f"{HAT};{TONIC}x4", "price": "1;USD500", "use_bundle_price": True}
    make.itemdef(KIT, name="Kit", type="bundle", **kit)


@contextmanager
def later(**span):
    with clock.at(clock.now() + timedelta(**span)):
        yield


def started(steamid=ALICE, itemid=HAT, quantity=1, *, also=(), **options):
    """`also` holds further lines, as (itemid, quantity)."""
    choices = [Choice(itemid, quantity), *(Choice(*each) for each in also)]
    options = {"channel": Order.Channel.SITE, "currency": "USD"} | options
    return checkout.start_order(checkout.Buyer(steamid, ADDRESS), choices, **options)


def approved(steam, *args, **options):
    order = started(*args, **options)
    steam.approve(order.pk)
    return order


def bought(steam, *args, **options):
    order = approved(steam, *args, **options)
    finalize(order)
    return order


def topped_up(steam, steamid=ALICE, cents=1000, **options):
    return bought(steam, steamid, pack_id(cents), **options)


def pack_id(cents):
    return next(pack.itemid for pack in goods.packs() if pack.worth == cents)


def finalize(order):
    order.refresh_from_db()
    payments.finalize_order(order, actors.player(order.player_id))


def status_of(order):
    return Order.objects.get(pk=order.pk).status


def asset_ids(order):
    delivered = Asset.objects.filter(posting__order_line__order=order)
    return list(delivered.order_by("pk").values_list("pk", flat=True))
