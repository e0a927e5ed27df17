"""Sample trading, made through the real services with the clock set back."""

import math
from collections import Counter
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from economy.base import clock
from economy.inventory import exchanges, grants
from economy.ledger import actors, balances
from economy.ledger.models import Asset
from marketplace.demo import cast, game
from offers import buy_orders, haggling, listings, pricing

SALES_PER_DAY = 4
KEPT_CREDIT = 45_000  # never spent here, so that whoever signs in has some to play with
TOP_UP = 10_000
_DRIFT_PER_DAY = 0.025


def drop(steamid: int, itemdefid: int, quantity: int = 1) -> Asset:
    """What the game hands out as people play."""
    items = [(itemdefid, quantity)]
    return grants.grant(steamid=steamid, items=items, actor=actors.GAME_SERVER).assets[0]


def give_credit(steamid: int, amount: int) -> None:
    balances.adjust(
        steamid=steamid, change=amount, actor=actors.COMMAND_LINE, reason="Sample credit"
    )


def sell(seller: int, buyer: int, asset_id: int, price: int, amount: int = 1) -> int:
    """Return the id of the buyer's asset."""
    listings.list_assets(seller=seller, asset_ids=[asset_id], price=price, amount=amount)
    return listings.buy(buyer=buyer, asset_id=asset_id, price=price, amount=amount).asset_id


class Holding(NamedTuple):
    steamid: int
    asset_id: int
    quantity: int


class History:
    def __init__(self) -> None:
        self._random = Random(480)
        self._worth = {item.id: float(item.worth) for item in game.ITEMS}
        self._due: list[game.Item] = []
        self._last_bought: dict[int, Holding] = {}
        self._spendable = Counter[int]()  # of each wallet, above the part that is kept

    def trade(self, *, start: datetime, days: int) -> None:
        with clock.at(start):
            for steamid in cast.TRADERS:
                give_credit(steamid, KEPT_CREDIT)
        for day in range(days):
            for itemdefid in self._worth:
                self._worth[itemdefid] *= math.exp(self._random.gauss(0, _DRIFT_PER_DAY))
            for turn in range(SALES_PER_DAY):
                elapsed = day + (turn + self._random.random()) / SALES_PER_DAY
                with clock.at(start + timedelta(days=elapsed)):
                    self.trade_once()
            if day % 10 == 0:
                with clock.at(start + timedelta(days=day + 1)):
                    self._open_crate()

    def trade_once(self) -> None:
        """Every item takes its turn, so that each has a price chart and a chain of owners."""
        self._due = self._due or self._random.sample(game.ITEMS, len(game.ITEMS))
        item = self._due.pop()
        seller, asset_id, quantity = self._find_seller(item)
        buyer = max(
            set(self._random.sample(cast.TRADERS, 3)) - {seller}, key=self._spendable.__getitem__
        )
        price = self._price(item, 0.96, 1.04)
        self._spend(buyer, price * quantity)
        self._spendable[seller] += pricing.after_fee(price) * quantity
        if quantity == 1 and self._random.random() < 0.1:
            bought = _haggle(seller, buyer, asset_id, price)
        else:
            bought = sell(seller, buyer, asset_id, price, quantity)
        self._last_bought[item.id] = Holding(buyer, bought, quantity)

    def open_market(self) -> None:
        """Asks above each item's worth and bids below it, and a few offers in between."""
        stock = {steamid: self._drop_stock(steamid) for steamid in cast.TRADERS}
        for item in game.ITEMS:
            holders = [steamid for steamid in stock if item.id in stock[steamid]]
            self._random.shuffle(holders)
            # The last keeps theirs, so that everyone has things to sell.
            for seller in holders[:-1]:
                price = self._price(item, 1.02, 1.3)
                listings.list_assets(seller=seller, asset_ids=[stock[seller][item.id]], price=price)
            suitor, *bidders = self._random.sample(sorted(set(cast.TRADERS) - set(holders)), 3)
            for buyer in bidders[: 1 + game.is_stackable(item)]:
                price, quantity = self._price(item, 0.6, 0.85), self._quantity(item)
                self._spend(buyer, price * quantity)
                buy_orders.place(buyer=buyer, itemdefid=item.id, price=price, quantity=quantity)
            if item.id % 10 == 2:
                asset_id, price = stock[holders[0]][item.id], self._price(item, 0.9, 1.0)
                haggling.make_offer(buyer=suitor, asset_id=asset_id, price=price)

    def _find_seller(self, item: game.Item) -> Holding:
        if item.id in self._last_bought and self._random.random() < 0.75:
            return self._last_bought[item.id]
        steamid, quantity = self._random.choice(cast.TRADERS), self._quantity(item)
        return Holding(steamid, drop(steamid, item.id, quantity).pk, quantity)

    def _drop_stock(self, steamid: int) -> dict[int, int]:
        """Asset ids by itemdefid. Each item goes to three or four of the traders."""
        seat = cast.TRADERS.index(steamid)
        items = [
            (item.id, self._quantity(item))
            for number, item in enumerate(game.ITEMS)
            if (seat + 2 * number) % len(cast.TRADERS) < 3 + number % 2
        ]
        dropped = grants.grant(steamid=steamid, items=items, actor=actors.GAME_SERVER).assets
        return {asset.itemdef_id: asset.pk for asset in dropped}

    def _open_crate(self) -> None:
        steamid = self._random.choice(cast.TRADERS)
        materials = [(drop(steamid, each).pk, 1) for each in (game.SALVAGE_CRATE, game.KEY)]
        exchanges.exchange(
            steamid=steamid, materials=materials, output=game.SALVAGE_LOOT, actor=actors.GAME_SERVER
        )

    def _spend(self, steamid: int, amount: int) -> None:
        while self._spendable[steamid] < amount:
            give_credit(steamid, TOP_UP)
            self._spendable[steamid] += TOP_UP
        self._spendable[steamid] -= amount

    def _price(self, item: game.Item, low: float, high: float) -> int:
        return max(1, round(self._worth[item.id] * self._random.uniform(low, high)))

    def _quantity(self, item: game.Item) -> int:
        return self._random.randint(1, 8) if game.is_stackable(item) else 1


def _haggle(seller: int, buyer: int, asset_id: int, price: int) -> int:
    listings.list_assets(seller=seller, asset_ids=[asset_id], price=price * 11 // 10, amount=1)
    offer = haggling.make_offer(buyer=buyer, asset_id=asset_id, price=price)
    return haggling.accept_offer(seller=seller, offer_id=offer.pk).asset_id
