"""An offer or a counter-offer that has ended leaves no notification, swept or not."""

from economy.base import clock
from economy.base.sql import Statement
from offers import validity
from offers.counters import validity as counter_validity

# 0.1.0 did not store which offer a notification told of. Those are hidden rather than deleted.
IS_OF_OLD_DEAD_OFFER = """kind = 'offer_received' AND subject IS NULL AND NOT EXISTS (
    SELECT FROM offers_offer AS offer
    WHERE offer.seller_id = told.player_id AND offer.status = 0
        AND to_jsonb(offer.price) = facts -> 'price'
        AND abs(extract(epoch FROM offer.created_at - told.created_at)) < 5)"""

_CLOSE_INVALID = Statement(
    "close_invalid_told_of",
    validity.closing_sql("offer.seller_id = %(steamid)s"),
    counter_validity.closing_sql("offer.buyer_id = %(steamid)s"),
    f"""UPDATE players_notification AS told SET is_read = true
        WHERE player_id = %(steamid)s AND NOT is_read AND {IS_OF_OLD_DEAD_OFFER}""",
)


def forget_dead_offers(steamid: int) -> None:
    _CLOSE_INVALID.run(steamid=steamid, now=clock.now())
