"""A made-up market of honest players and bots, played through the real services.

A story is a generator that acts, and then yields how many minutes pass before it acts again.
"""

import heapq
import math
import random
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count

from economy.base import clock
from economy.inventory import grants
from economy.ledger import actors
from economy.ledger.models import Asset
from offers import buy_orders, haggling, listings
from tests.support import make, marks

DAY = 24 * 60


@dataclass(frozen=True)
class Size:
    players: int
    items: int
    sales_per_day: int
    days: int
    thefts_of_each_kind: int


@dataclass
class Market:
    size: Size
    seed: int
    honest_sales: dict = field(default_factory=dict)  # by id: the receipt, and its cause
    exploited: list = field(default_factory=list)  # items
    shaken: dict = field(default_factory=dict)  # by item: what last made its price leap

    def __post_init__(self):
        self.random = random.Random(self.seed)
        self._steamids, self._turns, self._agenda = count(76561197000000000), count(), []
        self.players = [self.newcomer() for _ in range(self.size.players)]
        self.bots = [self.newcomer() for _ in range(3)]
        # From 20 cents to $300. The nth most popular item trades 1/n as often as the first.
        self.items = list(range(1, self.size.items + 1))
        step = 1500 ** (1 / (self.size.items - 1))
        prices = [20 * step**rank for rank in range(self.size.items)]
        self.worth = dict(zip(self.items, self.random.sample(prices, len(prices)), strict=True))

    def newcomer(self):
        return next(self._steamids)

    def begin(self, story, *, minutes=0.0):
        when = clock.now() + timedelta(minutes=minutes)
        heapq.heappush(self._agenda, (when, next(self._turns), story))

    def run(self, until):
        while self._agenda and self._agenda[0][0] < until:
            when, _, story = heapq.heappop(self._agenda)
            with clock.at(when):
                if (minutes := next(story, None)) is not None:
                    self.begin(story, minutes=minutes)

    def some_items(self, number=1):
        return self.random.choices(self.items, [1 / rank for rank in self.items], k=number)

    def price_of(self, item, share=1.0):
        return max(1, round(self.worth[item] * share * math.exp(self.random.gauss(0, 0.12))))

    def grant(self, steamid, items):
        grants.grant(steamid=steamid, items=[(each, 1) for each in items], actor=actors.GAME_SERVER)

    def stock_of(self, steamid):
        """What they could sell now, the most precious first."""
        held = Asset.objects.held_by(steamid).filter(itemdef__in=self.items).order_by("pk")
        free = [asset for asset in held if not asset.is_trade_locked]
        return sorted(free, key=lambda asset: -self.worth[asset.itemdef_id])

    def sell(self, asset, buyer, price):
        """One unit, by any of the three ways. A buyer who lacks the credit tops up first."""
        seller = asset.owner_id
        if (lacking := price - make.wallet(buyer)) > 0:
            marks.give(buyer, 500 * math.ceil(lacking / 500), marks.in_hours(72))
        terms = {"seller": seller, "asset_ids": [asset.pk], "amount": 1}
        way = self.random.random()
        if way < 0.2:
            buy_orders.place(buyer=buyer, itemdefid=asset.itemdef_id, price=price, quantity=1)
            return listings.list_assets(price=price, **terms)[0]
        if way < 0.35:
            listings.list_assets(price=price + price // 10, **terms)
            offer = haggling.make_offer(buyer=buyer, asset_id=asset.pk, price=price)
            return haggling.accept_offer(seller=seller, offer_id=offer.pk)
        return make.sale(seller, buyer, asset.pk, price)

    def sell_honestly(self, asset, buyer, share=1.0, *, cause=None):
        receipt = self.sell(asset, buyer, self.price_of(asset.itemdef_id, share))
        cause = cause or self.shaken.get(asset.itemdef_id, "ordinary trading")
        self.honest_sales[receipt.sale_id] = receipt, cause
