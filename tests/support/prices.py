"""Scenes with a usual price."""

from itertools import count

from offers.protection import usual_prices
from tests.support import make
from tests.support.make import HAT

_strangers = count(76561199000000000)


def stranger():
    return next(_strangers)


def trade(price, seller=None, buyer=None, itemdefid=HAT, amount=1):
    """Of new units for new money, between strangers unless the players are named."""
    seller, buyer = seller or stranger(), buyer or stranger()
    make.money(buyer, price * amount)
    return make.sale(seller, buyer, make.asset(seller, itemdefid, amount).pk, price, amount)


def establish(price, itemdefid=HAT):
    return [trade(price, itemdefid=itemdefid) for _ in range(5)]


def usual(itemdefid=HAT):
    return usual_prices.of_items([itemdefid]).get(itemdefid)
