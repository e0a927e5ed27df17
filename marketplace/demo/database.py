"""What `serve` needs to know about the demo."""

from django.contrib.auth.models import User
from django.db import transaction

from economy.catalog.models import WALLET, Currency, ItemDef
from economy.players.models import Player
from marketplace.demo.models import DemoMark


def is_demo() -> bool:
    return DemoMark.objects.exists()


def is_empty() -> bool:
    owned = (ItemDef.objects, Player.objects, User.objects, Currency.objects.exclude(pk=WALLET))
    return not any(rows.exists() for rows in owned)


@transaction.atomic
def fill() -> None:
    DemoMark.objects.create()


def sign_in_help() -> str:
    return "  This is sample data."
