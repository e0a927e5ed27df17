"""Steam's refunds: whether a purchase is untouched, and taking it back."""

from collections.abc import Iterator, Sequence

from economy.callbacks.calls import Answer, Call, Method
from economy.catalog.models import WALLET, ItemDef
from economy.inventory import classes
from economy.steam.languages import Language
from economy.store import fates, refunds, wording
from economy.store.fates import Fate, LineState, Parcel
from economy.store.models import OrderLine


def query_refund_allowed(call: Call) -> Answer:
    states = refunds.inspect_order(orderid=call.integer("orderid"), steamid=call.steamid())
    return {"assets": [entry for state in states for entry in _entries(state, call.language)]}


def refund_purchase(call: Call) -> Answer:
    refunds.accept_steam_refund(
        orderid=call.integer("orderid"), steamid=call.steamid(), is_forced=call.flag("force")
    )
    return {}


def _entries(state: LineState, language: Language) -> Iterator[Answer]:
    line = state.line
    if state.is_bundle:
        yield _unheld(line, language) | _verdict(state.fates) | {"bundle": True}
    for parcel in state.parcels:
        if parcel.asset is not None or not state.is_bundle:
            yield _identity(line, parcel, language) | _verdict(parcel.fates) | {"bundle": False}


def _identity(line: OrderLine, parcel: Parcel, language: Language) -> Answer:
    if parcel.asset is None:
        return _unheld(line, language)
    return _item(parcel.asset.itemdef, parcel.quantity, language) | {
        "id": parcel.asset.pk,
        "class": classes.class_of_asset(parcel.asset),
    }


def _unheld(line: OrderLine, language: Language) -> Answer:
    """A line with no asset of its own: credit, a bundle, or what was never delivered."""
    if line.itemdef is not None:
        return _item(line.itemdef, line.quantity, language)
    return {
        "itemtypeid": line.itemid,
        "contextid": classes.CONTEXT_ID,
        "currency": True,
        "amount": line.worth,
        "id": WALLET,
        "class": classes.class_of_currency(WALLET),
        "item_name": wording.name_credit(line.worth),
    }


def _item(itemdef: ItemDef, amount: int, language: Language) -> Answer:
    return {
        "itemtypeid": itemdef.pk,
        "contextid": classes.CONTEXT_ID,
        "currency": False,
        "amount": amount,
        "id": 0,  # no asset has this id
        "class": classes.class_of_itemdef(itemdef.pk),
        "item_name": itemdef.text("name", language.name) or itemdef.name,
    }


def _verdict(found: Sequence[Fate]) -> Answer:
    return {
        "allow_refund": fates.are_refundable(found),
        "in_inventory": any(fate.is_owned for fate in found),
        "current_state": wording.describe(found),
    }


METHODS = [
    Method("QueryRefundAllowed", "GET", query_refund_allowed),
    Method("RefundPurchase", "POST", refund_purchase, is_atomic=True),
]
