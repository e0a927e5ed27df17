"""A quest that pays its reward again and again, waiting for a supervisor to recall the copies."""

from datetime import datetime, timedelta

from economy.base import clock
from economy.inventory import consumption
from economy.ledger import actors
from marketplace.demo import cast, game
from marketplace.demo.history import drop, sell

FINDER = cast.STEAMIDS["Copperpot"]
FRIEND = cast.STEAMIDS["Two Left Boots"]
HONEST_BUYERS = (cast.STEAMIDS["Nimbus"], cast.STEAMIDS["Brasswick"])

ITEM = game.BY_ID[512]
REWARD = 20
CLAIMS = {FINDER: 9, FRIEND: 3}
SOLD_TO_EACH, PRICE, USED_UP = 5, 250, 4


def stage(began_at: datetime) -> None:
    """Most copies stay where they were made. Some are sold, and some are used up."""
    stacks = {}
    for steamid, claims in CLAIMS.items():
        for _ in range(claims):
            with clock.at(began_at := began_at + timedelta(minutes=1)):
                stacks[steamid] = drop(steamid, ITEM.id, REWARD).pk
    with clock.at(began_at + timedelta(minutes=5)):
        for buyer in HONEST_BUYERS:
            sell(FINDER, buyer, stacks[FINDER], PRICE, SOLD_TO_EACH)
        consumption.consume(
            steamid=FRIEND, asset_id=stacks[FRIEND], quantity=USED_UP, actor=actors.GAME_SERVER
        )
