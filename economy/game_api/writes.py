"""The methods that change an inventory."""

from collections.abc import Callable
from functools import partial
from typing import Any

from economy.base.errors import InvalidInput
from economy.base.parsing import UINT32_MAX
from economy.base.wire import Parameters
from economy.game_api import replays
from economy.game_api.arguments import read_itemdefids, read_quantity, read_updates, read_wanted
from economy.game_api.callers import actor_of
from economy.game_api.rows import Answer
from economy.inventory import consumption, exchanges, grants, promos, properties, stacks
from economy.inventory.changes import Change


def add_item(parameters: Parameters) -> Answer:
    transaction_id = parameters.integer("requestid", 0) if parameters.flag("is_purchase") else 0
    return _change(
        "AddItem",
        parameters,
        grants.grant,
        items=read_wanted(parameters, read_itemdefids(parameters)),
        notify=parameters.flag("notify"),
        is_trade_locked=parameters.flag("trade_restriction"),
        reference=str(transaction_id or ""),
    )


def add_promo_item(parameters: Parameters) -> Answer:
    steamid, notify = parameters.steamid(), parameters.flag("notify")
    named = read_wanted(parameters, parameters.integers("itemdefid"))
    # Steam is asked before any lock is taken, and a replay must not depend on its being up.
    is_repeat = replays.is_repeat("AddPromoItem", parameters)
    earned = [] if is_repeat else promos.find_earned(steamid=steamid, named=named)
    claim = partial(
        promos.claim, steamid=steamid, earned=earned, actor=actor_of(parameters), notify=notify
    )
    return replays.once("AddPromoItem", parameters, claim)


def consume_item(parameters: Parameters) -> Answer:
    return _change(
        "ConsumeItem",
        parameters,
        consumption.consume,
        asset_id=parameters.integer("itemid"),
        quantity=read_quantity(parameters, default=1),
    )


def exchange_item(parameters: Parameters) -> Answer:
    asset_ids = parameters.integers("materialsitemid")
    quantities = parameters.integers("materialsquantity", least=1, most=UINT32_MAX)
    if len(quantities) != len(asset_ids):
        raise InvalidInput("materialsquantity must be as long as materialsitemid")
    return _change(
        "ExchangeItem",
        parameters,
        exchanges.exchange,
        materials=list(zip(asset_ids, quantities, strict=True)),
        output=parameters.integer("outputitemdefid"),
    )


def split_item_stack(parameters: Parameters) -> Answer:
    return _change(
        "SplitItemStack",
        parameters,
        stacks.split,
        asset_id=parameters.integer("itemid"),
        quantity=read_quantity(parameters),
    )


def combine_item_stacks(parameters: Parameters) -> Answer:
    return _change(
        "CombineItemStacks",
        parameters,
        stacks.combine,
        source_id=parameters.integer("fromitemid"),
        target_id=parameters.integer("destitemid"),
        quantity=read_quantity(parameters),
    )


def consolidate(parameters: Parameters) -> Answer:
    merge = partial(
        stacks.consolidate,
        steamid=parameters.steamid(),
        itemdefids=read_itemdefids(parameters),
        force=parameters.flag("force"),
        actor=actor_of(parameters),
    )
    return replays.once("Consolidate", parameters, merge)


def modify_items(parameters: Parameters) -> Answer:
    modify = partial(
        properties.modify,
        steamid=parameters.steamid(),
        updates=read_updates(parameters),
        timestamp=parameters.integer("timestamp", 0, most=UINT32_MAX) or None,
        actor=actor_of(parameters),
    )
    return replays.once("ModifyItems", parameters, modify)


def _change(
    method: str, parameters: Parameters, service: Callable[..., Change], **arguments: Any
) -> Answer:
    change = partial(service, steamid=parameters.steamid(), actor=actor_of(parameters), **arguments)
    return replays.once(method, parameters, lambda: change().assets)
