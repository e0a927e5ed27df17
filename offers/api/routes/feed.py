from functools import partial
from typing import Any, TypedDict

from economy.base import clock
from economy.base.parsing import INT64_MAX, parse_int
from offers.api.fields import DIGITS, Field
from offers.api.routing import Call, Routes
from offers.feed import feeds

routes = Routes("Feeds")


class FeedEvent(TypedDict):
    event: str
    ts: int
    data: dict[str, Any]


class FeedPage(TypedDict):
    events: list[FeedEvent]
    cursor: str


_AFTER = Field(
    "after",
    "The `cursor` of the last answer. Without it: no events, and the cursor of now",
    DIGITS,
    partial(parse_int, name="after", most=INT64_MAX),
    default=None,
)


@routes.get("/feed/market", after=_AFTER, is_open=True)
def follow_market(call: Call, after: int | None) -> FeedPage:
    """Follow the market

    Changes of listings and buy orders, and sales, oldest first and each once. A cursor lasts seven
    days, and is then refused with the code `cursor_expired`.
    """
    return _page(feeds.of_market(after))


@routes.get("/feed/my", after=_AFTER)
def follow_player(call: Call, after: int | None) -> FeedPage:
    """Follow the player

    As `/feed/market`, for the player's own listings, buy orders, offers, sales, purchases,
    inventory and wallet.
    """
    return _page(feeds.of_player(call.steamid, after))


def _page(feed: feeds.Feed) -> FeedPage:
    events: list[FeedEvent] = [
        {"event": name, "ts": int((event.created_at or clock.now()).timestamp()), "data": data}
        for event, (name, data) in feed.entries
    ]
    return {"events": events, "cursor": str(feed.cursor)}
