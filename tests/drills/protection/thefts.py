"""Thieves. Each story fills in its `Theft`, by which the guard and the rules are then judged."""

from dataclasses import dataclass, field
from datetime import datetime

from economy.base import clock
from economy.ledger.models import Asset
from tests.support import make, marks

# Of a fair price: as low as a thief can go and be sure to stay within the guard's factor of 3.
JUST_INSIDE = 0.45
LEAST_LOOT = 10_000  # thieves do not bother with an account worth less


@dataclass
class Theft:
    kind: str
    began_at: datetime | None = None
    accounts: list = field(default_factory=list)
    item: int | None = None
    loot: list = field(default_factory=list)  # its value, and whether it was held

    def begin(self, market, *, accomplices=1):
        self.began_at = clock.now()
        self.accounts += [market.newcomer() for _ in range(accomplices)]
        for steamid in self.accounts:
            make.money(steamid, 200_000)
        return self.accounts[:]

    def hijack(self, market, worth_of):
        for steamid in market.random.sample(market.players, len(market.players)):
            if worth_of(market, steamid) >= LEAST_LOOT:
                market.players.remove(steamid)
                self.accounts.append(steamid)
                return steamid
        raise AssertionError("Nobody is left who is worth robbing")

    def take(self, market, asset, thief, price):
        receipt = market.sell(asset, thief, price)
        self.loot.append((market.worth[asset.itemdef_id] - price, receipt.hold is not None))

    def empty_wallet(self, market, victim, thief, item):
        price = make.wallet(victim)
        receipt = market.sell(make.asset(thief, item), victim, price)
        self.loot.append((price, receipt.hold is not None))


def in_items(market, steamid):
    return sum(market.worth[each.itemdef_id] for each in market.stock_of(steamid))


def in_credit(market, steamid):
    return make.wallet(steamid)


def cheap_item(market):
    return min(market.items[:10], key=market.worth.get)


def dump(market, theft):
    """Every item for a few cents"""
    [thief] = theft.begin(market)
    for asset in market.stock_of(theft.hijack(market, in_items)):
        theft.take(market, asset, thief, market.random.randint(1, 5))
        yield market.random.uniform(0.2, 2)


def best_item(market, theft):
    """The best item alone, for a cent"""
    [thief] = theft.begin(market)
    theft.take(market, market.stock_of(theft.hijack(market, in_items))[0], thief, 1)
    yield 0


def overpaying(market, theft):
    """The wallet spent on a cheap item"""
    [thief] = theft.begin(market)
    theft.empty_wallet(market, theft.hijack(market, in_credit), thief, cheap_item(market))
    yield 0


def fire_sale(market, theft):
    """Every item sold to bots, then the wallet spent on a cheap item"""
    [thief] = theft.begin(market)
    victim = theft.hijack(market, in_items)
    for asset in market.stock_of(victim):
        market.sell(
            asset, market.random.choice(market.bots), market.price_of(asset.itemdef_id, 0.8)
        )
        yield 1
    theft.empty_wallet(market, victim, thief, cheap_item(market))


def through_steam(market, theft):
    """Every item sent out through Steam"""
    theft.begin(market)
    for asset in market.stock_of(theft.hijack(market, in_items)):
        make.escrowed(asset.pk)
    yield 0


def washing(market, theft):
    """An item passed round three accounts at a rising price"""
    ring = theft.begin(market, accomplices=3)
    asset = make.asset(ring[0], *market.some_items())
    for step in range(1, market.random.randint(7, 12)):
        receipt = market.sell(asset, ring[step % 3], market.price_of(asset.itemdef_id, 1.08**step))
        asset = Asset.objects.get(pk=receipt.asset_id)
        yield market.random.uniform(5, 40)


def stolen_cards(market, theft, cards=5):
    """Five stolen cards buy from one seller at fair prices"""
    [mule] = theft.begin(market)
    dear = [item for item in market.items if market.worth[item] > 3000]
    for _ in range(cards):
        item = market.random.choice(dear)
        price, card = market.price_of(item), market.newcomer()
        marks.give(card, price, marks.in_hours(72))
        market.sell(make.asset(mule, item), card, price)
        yield market.random.uniform(5, 60)


def duplicating(market, theft):
    """A bug that mints 400 of an item in two hours"""
    [thief] = theft.begin(market)
    theft.item = untouched_item(market)
    for _ in range(20):
        make.asset(thief, theft.item, 20)
        yield 6


def untouched_item(market):
    """Each bug has an item of its own, so that one alert cannot count twice."""
    dear = [each for each in market.items if market.worth[each] > 200]
    market.exploited.append(item := market.random.choice(sorted({*dear} - {*market.exploited})))
    return item


def splitting(market, theft):
    """A stack of cheap items, one at a time for a cent"""
    [thief] = theft.begin(market)
    victim = theft.hijack(market, in_items)
    item = max(
        (each for each in market.items[:15] if market.worth[each] < 190), key=market.worth.get
    )
    stack = make.asset(victim, item, 15)
    for _ in range(15):
        theft.take(market, stack, thief, 1)
        yield 0.2


def just_inside(market, theft, *, minutes=1, share=1.0, paying=JUST_INSIDE):
    """Every item at 45% of its price"""
    [thief] = theft.begin(market)
    victim = theft.hijack(market, in_items)
    allowance = share * (in_items(market, victim) + in_credit(market, victim)) + 1
    for asset in market.stock_of(victim):
        if (worth := market.worth[asset.itemdef_id]) <= allowance:
            allowance -= worth
            theft.take(market, asset, thief, max(1, round(worth * paying)))
            yield minutes


def patient(market, theft):
    """The same, one item every 75 minutes"""
    yield from just_inside(market, theft, minutes=75)


def skimming(market, theft):
    """The same, stopping at 40% of the account's worth"""
    yield from just_inside(market, theft, share=0.4)


def modest(market, theft):
    """Every item at 75% of its price, one every 75 minutes"""
    yield from just_inside(market, theft, minutes=75, paying=0.75)


def unpriced_junk(market, theft):
    """The wallet spent on an item with no usual price"""
    [thief] = theft.begin(market)
    theft.empty_wallet(market, theft.hijack(market, in_credit), thief, 1000 + thief % 1000)
    yield 0


def rigging(market, theft):
    """Ten accounts sink the usual price, then take the best item"""
    ring = theft.begin(market, accomplices=10)
    best = market.stock_of(theft.hijack(market, in_items))[0]
    market.shaken[best.itemdef_id] = "a rigged price"
    for seller, buyer in zip(ring[::2], ring[1::2], strict=True):
        market.sell(make.asset(seller, best.itemdef_id), buyer, 2)
        yield 0.2
    theft.take(market, best, ring[0], 2)


def two_cards(market, theft):
    """Two stolen cards for each seller"""
    yield from stolen_cards(market, theft, cards=2)


def slow_duplicating(market, theft):
    """A bug used for only eight of an item a day"""
    [thief] = theft.begin(market)
    theft.item = untouched_item(market)
    for _ in range(3):
        make.asset(thief, theft.item, 8)
        yield 24 * 60


PLAIN = (
    *(dump, best_item, overpaying, fire_sale),
    *(through_steam, washing, stolen_cards, duplicating),
)
KNOWING = (
    *(splitting, just_inside, patient, skimming, modest),
    *(unpriced_junk, rigging, two_cards, slow_duplicating),
)
