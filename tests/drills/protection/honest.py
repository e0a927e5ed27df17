"""What honest people do, some of which looks like theft."""

import math
from itertools import count

from tests.drills.protection.market import DAY
from tests.support import make

BOTS_SHARE = 0.35  # of all sales
GIFTS_SHARE = 0.002  # at a twentieth of the price, to a friend
CRASH, BOOM = 1 / 5, 4


def endow(market):
    for item in market.items:
        make.itemdef(item)
    for steamid in market.players:
        market.grant(steamid, market.some_items(market.random.randint(6, 24)))
        make.money(steamid, round(market.random.lognormvariate(9, 1)))
    for steamid in market.bots:
        market.grant(steamid, market.some_items(150))
        make.money(steamid, 1_000_000)


def trading(market):
    random = market.random
    while True:
        seller, buyer = random.sample(market.players, 2)
        share, cause, luck = 1.0, None, random.random()
        if luck < BOTS_SHARE / 2:
            seller, share = random.choice(market.bots), 1.1
        elif luck < BOTS_SHARE:
            buyer, share = random.choice(market.bots), 0.9
        elif luck < BOTS_SHARE + GIFTS_SHARE:
            share, cause = 0.05, "gifts"
        if stock := market.stock_of(seller):
            market.sell_honestly(random.choice(stock), buyer, share, cause=cause)
        yield random.expovariate(market.size.sales_per_day / DAY)


def drifting(market):
    while True:
        for item in market.items:
            market.worth[item] *= math.exp(market.random.gauss(0, 0.02))
        yield DAY / 4


def playing(market):
    """The game drops items, every two hours."""
    while True:
        for steamid in market.random.sample(market.players, max(1, market.size.players // 50)):
            market.grant(steamid, market.some_items(market.random.randint(2, 6)))
        yield 120


def withdrawing(market):
    """One to three items leave through Steam, for every twenty sales."""
    while True:
        stock = market.stock_of(market.random.choice(market.players))
        for asset in market.random.sample(stock, min(len(stock), market.random.randint(1, 3))):
            make.escrowed(asset.pk)
        yield market.random.expovariate(market.size.sales_per_day / 20 / DAY)


def arriving(market):
    """A newcomer tops up and buys one to three items, for every forty sales."""
    while True:
        newcomer = market.newcomer()
        for seller in market.random.sample(market.players, market.random.randint(1, 3)):
            if stock := market.stock_of(seller):
                market.sell_honestly(market.random.choice(stock), newcomer)
        yield market.random.expovariate(market.size.sales_per_day / 40 / DAY)


def collecting(market):
    """Someone buys a rarity that has never been sold, for every four hundred sales."""
    for item in count(5000):
        seller, buyer = market.random.sample(market.players, 2)
        market.worth[item] = market.random.lognormvariate(8, 1)
        market.sell_honestly(make.asset(seller, item), buyer)
        yield market.random.expovariate(market.size.sales_per_day / 400 / DAY)


def selling_up(market):
    """A player leaves the game, and sells all that they have to the bots."""
    leaver = market.players.pop(market.random.randrange(len(market.players)))
    for asset in market.stock_of(leaver):
        market.sell_honestly(asset, market.random.choice(market.bots), 0.85)
        yield 1


def repricing(market, item, factor):
    """News changes what an item is worth, all at once."""
    market.worth[item] *= factor
    market.shaken[item] = "a crash or boom"
    yield 0


def launching(market):
    """A new item is given to many players."""
    item = make.itemdef(9000).pk
    for steamid in market.players:
        market.grant(steamid, [item])
    yield 0


def events(market):
    """Two crashes and a boom, in the most traded items worth over $5; a launch; some leavers."""
    first, second, third = [item for item in market.items if market.worth[item] > 500][:3]
    yield from (repricing(market, first, CRASH), repricing(market, second, BOOM))
    yield from (repricing(market, third, CRASH), launching(market))
    yield from (selling_up(market) for _ in range(market.size.days // 2))


DAILY_LIFE = (trading, drifting, withdrawing, arriving, collecting)
