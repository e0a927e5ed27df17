"""A theft that the guard has held, so that the loot still waits in the thief's account."""

from datetime import datetime, timedelta

from economy.base import clock
from economy.ledger.models import Asset
from marketplace.demo import cast
from marketplace.demo.history import drop, give_credit, sell

VICTIM = cast.STEAMIDS["Tamsin Reed"]
THIEF = cast.STEAMIDS["lucky_gull"]

GALE_RUNNER, LAST_LIGHT, RIMEBITER, FOLLY = 402, 123, 113, 213
STOLEN_ITEMS = (GALE_RUNNER, LAST_LIGHT, RIMEBITER)
CREDIT = 8_000


def endow() -> None:
    give_credit(VICTIM, CREDIT)
    give_credit(THIEF, 500)
    for itemdefid in *STOLEN_ITEMS, FOLLY:
        drop(VICTIM, itemdefid)


def stage(began_at: datetime) -> None:
    for minute, itemdefid in enumerate(STOLEN_ITEMS):
        with clock.at(began_at + timedelta(minutes=minute)):
            sell(VICTIM, THIEF, Asset.objects.held_by(VICTIM).get(itemdef=itemdefid).pk, 2)
