"""Playtime drops. Valve serves them to clients only, so these methods take the SDK's names."""

from functools import partial

from economy.base.wire import Parameters
from economy.drops import playtime, service
from economy.game_api import replays
from economy.game_api.callers import actor_of
from economy.game_api.rows import Answer


def send_item_drop_heartbeat(parameters: Parameters) -> Answer:
    played = playtime.record_heartbeat(steamid=parameters.steamid())
    return {"playtime_seconds": int(played.total_seconds())}


def trigger_item_drop(parameters: Parameters) -> Answer:
    trigger = partial(
        service.trigger_drop,
        steamid=parameters.steamid(),
        itemdefid=parameters.integer("itemdefid"),
        actor=actor_of(parameters),
    )
    return replays.once("TriggerItemDrop", parameters, trigger)
