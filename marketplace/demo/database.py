"""What `serve` needs to know about the demo."""

from datetime import timedelta

import orjson
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection, transaction

from economy.base import clock
from economy.catalog import importing
from economy.catalog.models import WALLET, Currency, ItemDef
from economy.players.models import Notification, Player
from marketplace.demo import cast, duplication, game, held_theft, hijack
from marketplace.demo.history import History
from marketplace.demo.models import DemoMark
from marketplace.support.alerts import sweeps
from offers import price_history
from offers.statistics import roll_ups


def is_demo() -> bool:
    return DemoMark.objects.exists()


def is_empty() -> bool:
    """It need not have been migrated."""
    tables = connection.introspection.table_names()
    owned = (ItemDef.objects, Player.objects, User.objects, Currency.objects.exclude(pk=WALLET))
    return not any(rows.exists() for rows in owned if rows.model._meta.db_table in tables)


@transaction.atomic
def fill(days: int = 90) -> None:
    """In one transaction, so that an interrupted start leaves the database empty."""
    now = clock.now()
    hijack_began_at = now.replace(minute=0, second=0, microsecond=0) - timedelta(hours=3)
    start = hijack_began_at - timedelta(days=days, hours=2)
    DemoMark.objects.create()
    with clock.at(start):
        importing.import_catalog(orjson.dumps(game.catalog()), strict=True)
        cast.create()
        held_theft.endow()
    history = History()
    history.trade(start=start, days=days)
    hijack.stage(hijack_began_at)
    held_theft.stage(hijack_began_at + timedelta(minutes=65))
    duplication.stage(hijack_began_at + timedelta(minutes=125))
    for minutes_ago in 110, 85, 50, 30:
        with clock.at(now - timedelta(minutes=minutes_ago)):
            history.trade_once()
    Notification.objects.filter(created_at__lt=now - timedelta(days=1)).update(is_read=True)
    with clock.at(now - timedelta(minutes=20)):
        history.open_market()
    price_history.roll_up()
    roll_ups.roll_up()
    sweeps.sweep()


def sign_in_help() -> str:
    return (
        "  This is sample data. To play, choose Sign in and pick any sample player.\n"
        f"  The support desk is at {settings.SITE_URL}/admin/: sign in as "
        f"{' or '.join(cast.STAFF)}, with the password {cast.STAFF_PASSWORD}."
    )
