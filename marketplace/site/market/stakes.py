"""Whether an item's page looks to one player as it does to any other."""

from typing import NamedTuple

from django.conf import settings

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger.marks.wallets import Marked
from economy.players.models import Player
from offers import sales
from offers.models import Offer


class Stake(NamedTuple):
    owned: int | None  # units, which the shared page leaves a gap for
    needs_own_page: bool


_OFFERS = "SELECT listing_id, status FROM offers_offer WHERE buyer_id = %(steamid)s"
_OF_SELLERS = "player_id = ANY (%(sellers)s::numeric[])"
_STAKE = Statement(
    "stake_in_item",
    f"""SELECT (SELECT sum(quantity) FROM ledger_asset WHERE owner_id = %(steamid)s
                AND itemdef_id = %(item)s AND quantity > 0) AS owned,
            EXISTS (SELECT FROM offers_buyorder WHERE buyer_id = %(steamid)s
                    AND itemdef_id = %(item)s AND quantity > 0)
            OR EXISTS (SELECT FROM watchlist_watch WHERE player_id = %(steamid)s
                       AND itemdef_id = %(item)s)
            OR EXISTS (SELECT FROM (({_OFFERS} AND status = {Offer.Status.ACTIVE})
                           UNION ALL ({_OFFERS} ORDER BY id DESC LIMIT %(offers)s)) AS sent
                       WHERE listing_id = ANY (%(listings)s::bigint[])
                           AND status IN ({Offer.Status.ACTIVE}, {Offer.Status.DECLINED}))
            OR EXISTS (SELECT FROM ledger_balance WHERE {_OF_SELLERS} AND debt > 0)
            OR EXISTS (SELECT FROM ledger_mark WHERE {_OF_SELLERS} AND repaid_debt
                       AND ends_at > %(now)s) AS needs_own_page""",
    row=Stake,
)


def of(player: Player, marked: Marked | None, itemdefid: int, shown: dict[int, int]) -> Stake:
    """`shown` has the seller of each listing on the page.

    The page is their own if it shows their listing, offer, order or watch, or a trade lock.
    """
    now = clock.now()
    row = _STAKE.one(
        steamid=player.steamid,
        item=itemdefid,
        listings=list(shown),
        sellers=list(shown.values()),
        offers=settings.OFFER_MAX_ACTIVE,
        now=now,
    )
    would_lock = sales.trade_lock_end(player.last_top_up_at, now) or (marked and marked.portions)
    return Stake(
        row.owned, bool(row.needs_own_page or would_lock or player.steamid in shown.values())
    )
