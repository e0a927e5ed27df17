"""The statement that records a sale. Like a posting's, it has only the parts that it needs."""

from functools import cache

from economy.base.sql import Statement
from offers import validity
from offers.models import Offer
from offers.protection import usual_prices

_SALE = """sale AS (
    INSERT INTO offers_sale (posting_id, listing_id, offer_id, buy_order_id, itemdef_id,
                             seller_id, buyer_id, price, fee, quantity, created_at,
                             usual_price, is_far_off, is_unusual, held_until)
    VALUES (%(posting)s, %(listing)s, %(offer)s, %(buy_order)s, %(itemdef)s,
            %(seller)s, %(buyer)s, %(price)s, %(fee)s, %(quantity)s, %(now)s,
            %(usual_price)s, %(is_far_off)s, %(is_unusual)s, %(held_until)s)
    RETURNING itemdef_id, seller_id, buyer_id, posting_id, price, created_at
)"""

_VOTE = f"voted AS ({usual_prices.casting_sql('sale')})"

_SHRINKING = """shrunk AS (
    UPDATE offers_listing SET quantity = %(left)s WHERE id = %(listing)s AND quantity > %(left)s
)"""

_ACCEPTANCE = f"""accepted AS (
    UPDATE offers_offer SET status = {Offer.Status.ACCEPTED}, closed_at = %(now)s
    WHERE id = %(offer)s AND status = 0 RETURNING id
), untold AS ({validity.untelling_sql("accepted")})"""

_NOTIFICATIONS = """INSERT INTO players_notification (player_id, kind, facts, created_at)
    SELECT unnest(%(told)s::numeric[]), string_to_table(%(kinds)s, ','), %(facts)s, %(now)s"""

_CLOSING = validity.closing_sql("offer.listing_id = %(listing)s", wait=True)


@cache
def statement_for(
    *, casts_vote: bool, shrinks_listing: bool, accepts_offer: bool, closes_offers: bool
) -> Statement[object]:
    optional = {_VOTE: casts_vote, _SHRINKING: shrinks_listing, _ACCEPTANCE: accepts_offer}
    parts = [_SALE, *(part for part, is_needed in optional.items() if is_needed)]
    recording = f"WITH {', '.join(parts)} {_NOTIFICATIONS}"
    return Statement("record_sale", recording, *([_CLOSING] if closes_offers else []))
