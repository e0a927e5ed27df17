"""Sample trading, made through the real services with the clock set back."""

import math
from datetime import datetime, timedelta
from random import Random

from economy.base import clock
from economy.inventory import exchanges, grants
from economy.ledger import actors, balances
from economy.ledger.models import Asset
from marketplace.demo import cast, game
from offers import buy_orders, haggling, listings

SALES_PER_DAY = 6
STARTING_CREDIT = 60_000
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


class History:
    def __init__(self) -> None:
        self._random = Random(480)
        self._worth = {item.id: float(item.worth) for item in game.ITEMS}
        self._due: list[game.Item] = []

    def trade(self, *, start: datetime, days: int) -> None:
        with clock.at(start):
            for steamid in cast.TRADERS:
                give_credit(steamid, STARTING_CREDIT)
        for day in range(days):
            for itemdefid in self._worth:
                self._worth[itemdefid] *= math.exp(self._random.gauss(0, _DRIFT_PER_DAY))
            for turn in range(SALES_PER_DAY):
                elapsed = day + (turn + self._random.random()) / SALES_PER_DAY
                with clock.at(start + timedelta(days=elapsed)):
                    self.trade_once()
            with clock.at(start + timedelta(days=day + 1)):
                if day % 6 == 0:
                    self._open_crate()

    def open_market(self) -> None:
        """Asks above each item's worth and bids below it, and a few offers in between."""
        for item in game.ITEMS:
            traders = self._random.sample(cast.TRADERS, 7)
            asks = [self._ask(item, seller) for seller in traders[: self._random.randint(2, 4)]]
            for buyer in traders[4 : self._random.randint(5, 6)]:
                price, quantity = self._price(item, 0.6, 0.85), self._quantity(item)
                if self._can_pay(buyer, price * quantity):
                    buy_orders.place(buyer=buyer, itemdefid=item.id, price=price, quantity=quantity)
            if item.id % 10 == 2 and self._can_pay(traders[6], item.worth):
                price = self._price(item, 0.9, 1.0)
                haggling.make_offer(buyer=traders[6], asset_id=asks[0].pk, price=price)

    def trade_once(self) -> None:
        # Every item takes its turn, so that each has a price chart.
        self._due = self._due or self._random.sample(game.ITEMS, len(game.ITEMS))
        item = self._due.pop()
        price, quantity = self._price(item, 0.96, 1.04), self._quantity(item)
        pair = self._random.sample(cast.TRADERS, 2)
        seller, buyer = sorted(pair, key=lambda steamid: balances.get_balance(steamid).available)
        if not self._can_pay(buyer, price * quantity):
            give_credit(buyer, STARTING_CREDIT)
        spare = Asset.objects.held_by(seller).filter(itemdef=item.id, quantity__gte=quantity)
        asset = spare.order_by("pk").first() or drop(seller, item.id, quantity)
        if quantity == 1 and self._random.random() < 0.2:
            self._haggle(seller, buyer, asset, price)
        else:
            sell(seller, buyer, asset.pk, price, quantity)

    def _haggle(self, seller: int, buyer: int, asset: Asset, price: int) -> None:
        listings.list_assets(seller=seller, asset_ids=[asset.pk], price=price * 11 // 10, amount=1)
        offer = haggling.make_offer(buyer=buyer, asset_id=asset.pk, price=price)
        haggling.accept_offer(seller=seller, offer_id=offer.pk)

    def _open_crate(self) -> None:
        steamid = self._random.choice(cast.TRADERS)
        materials = [(drop(steamid, each).pk, 1) for each in (game.SALVAGE_CRATE, game.KEY)]
        exchanges.exchange(
            steamid=steamid, materials=materials, output=game.SALVAGE_LOOT, actor=actors.GAME_SERVER
        )

    def _ask(self, item: game.Item, seller: int) -> Asset:
        quantity = self._quantity(item)
        asset = drop(seller, item.id, quantity)
        price = self._price(item, 1.02, 1.3)
        listings.list_assets(seller=seller, asset_ids=[asset.pk], price=price, amount=quantity)
        return asset

    def _price(self, item: game.Item, low: float, high: float) -> int:
        return max(1, round(self._worth[item.id] * self._random.uniform(low, high)))

    def _quantity(self, item: game.Item) -> int:
        return self._random.randint(1, 8) if game.is_stackable(item) else 1

    def _can_pay(self, steamid: int, amount: int) -> bool:
        """Everyone keeps half of their starting credit, for whoever signs in as them."""
        return balances.get_balance(steamid).available - amount >= STARTING_CREDIT // 2
