from typing import TypedDict

from django.conf import settings

from economy.inventory.trade_history import reading
from economy.inventory.trade_history.reading import State, Trade
from offers.api.routing import Call, Routes

routes = Routes("Steam trades")
_STATUS = {State.PENDING: 0, State.DONE: 3, State.FAILED: -1, State.REVERTED: -12}


class TradeRow(TypedDict):
    id: int
    status: int
    items_received: str
    items_send: str
    user: str
    bot: str
    code: str
    lasterror: str
    offerid: str
    timestamp: str
    game: int


class Trades(TypedDict):
    trades: list[TradeRow]


@routes.get("/trades/active")
def active_trades(call: Call) -> Trades:
    """Get your pending Steam trades

    Those in which Steam still holds an item of yours. The rows are as in `/trades/all`.
    """
    return {"trades": [_row(each, call.steamid) for each in reading.pending(call.steamid)]}


@routes.get("/trades/all")
def all_trades(call: Call) -> Trades:
    """Get your last 500 Steam trades

    Newest first. `status` is 0 pending, 3 done, -1 failed or -12 reverted. `items_send` and
    `items_received` are your asset ids, joined by commas. `offerid` is Steam's reference, and
    `timestamp` is in Unix milliseconds.
    """
    return {"trades": [_row(each, call.steamid) for each in reading.latest(call.steamid)]}


def _row(trade: Trade, steamid: int) -> TradeRow:
    return {
        "id": trade.id,
        "status": _STATUS[trade.state],
        "items_received": ",".join(map(str, trade.received)),
        "items_send": ",".join(map(str, trade.sent)),
        "user": str(steamid),
        "bot": "",
        "code": "",
        "lasterror": "",
        "offerid": trade.reference,
        "timestamp": str(int(trade.started_at.timestamp() * 1000)),
        "game": settings.STEAM_APP_ID,
    }
