"""The two ends of a move."""

from typing import NamedTuple

from django.db import models


class Account(models.TextChoices):
    PLAYER = "player"  # what a player can use
    HOLD = "hold"  # a player's money behind buy orders
    DEBT = "debt"  # paying out of it raises what the player owes; paying into it repays
    ESCROW = "escrow"  # what Steam calls unowned
    # These three have no stored balance, so there is no row for every sale to queue on.
    MINT = "mint"
    SINK = "sink"
    FEES = "fees"


class Holder(NamedTuple):
    account: str
    steamid: int | None = None


MINT = Holder(Account.MINT)
SINK = Holder(Account.SINK)
FEES = Holder(Account.FEES)
ESCROW = Holder(Account.ESCROW)


def player(steamid: int) -> Holder:
    return Holder(Account.PLAYER, steamid)


def hold(steamid: int) -> Holder:
    return Holder(Account.HOLD, steamid)


def debt(steamid: int) -> Holder:
    return Holder(Account.DEBT, steamid)
