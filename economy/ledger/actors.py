"""Who asked for a change, and through which door."""

from typing import NamedTuple

from django.db import models

from economy.base.errors import Refusal


class Door(models.TextChoices):
    MARKET = "market", "Market"
    STEAM = "steam", "Steam"
    GAME = "game", "Game server"
    SUPPORT = "support", "Support"
    SYSTEM = "system", "System"


class Actor(NamedTuple):
    door: Door
    name: str


class NeedsSupervisor(Refusal):
    code = "needs_supervisor"
    message = "This would mint, so it needs a supervisor"


STEAM = Actor(Door.STEAM, "Steam")
GAME_SERVER = Actor(Door.GAME, "game server")
GAME_CLIENT = Actor(Door.GAME, "game client")
COMMAND_LINE = Actor(Door.SYSTEM, "command line")
BEAT = Actor(Door.SYSTEM, "beat")


def player(steamid: int) -> Actor:
    return Actor(Door.MARKET, str(steamid))


def agent(name: str) -> Actor:
    return Actor(Door.SUPPORT, name)
