"""All that the market does inside the economy's transactions and audits, registered here."""

from functools import partial

from economy.base import clock
from economy.base.selecting import select
from economy.base.sql import Statement, to_json
from economy.catalog import hooks as catalog_hooks
from economy.catalog.models import WALLET
from economy.events.writing import emit
from economy.game_clients import hooks as client_hooks
from economy.ledger import audit, hooks, locks
from economy.ledger.checks import guards
from economy.players.models import Notification
from offers import price_history
from offers.api import rate_limits
from offers.endings import causes, withdrawals
from offers.endings.causes import Cause
from offers.models import Sale
from offers.protection import usual_prices

_HOLDS_MATCH_BUY_ORDERS = f"""
SELECT format('Player %s: %s is held, but their buy orders need %s',
              player_id, coalesce(held, 0), coalesce(needed, 0))
FROM (SELECT player_id, held FROM ledger_balance WHERE currency_id = {WALLET}) AS holds
FULL JOIN (
    SELECT buyer_id AS player_id, sum(price * quantity) AS needed FROM offers_buyorder GROUP BY 1
) AS orders USING (player_id)
WHERE coalesce(held, 0) <> coalesce(needed, 0)
"""

_LISTINGS_ARE_COVERED = """
SELECT format('Listing %s: the seller does not hold %s of asset %s',
              listing.id, listing.quantity, asset_id)
FROM offers_listing AS listing JOIN ledger_asset AS asset ON asset.id = asset_id
WHERE listing.quantity > 0
    AND (listing.quantity > asset.quantity OR owner_id IS DISTINCT FROM seller_id)
"""

_SALES_MATCH_POSTINGS = """
SELECT format('Sale %s: the market records %s units for %s, but the posting moves %s for %s',
              posting_id, coalesce(quantity, 0), coalesce(price * quantity, 0),
              coalesce(units, 0), coalesce(paid, 0))
FROM offers_sale FULL JOIN (
    SELECT posting_id, sum(amount) FILTER (WHERE itemdef_id IS NOT NULL) AS units,
        coalesce(sum(amount) FILTER (WHERE currency_id IS NOT NULL), 0) AS paid
    FROM ledger_move JOIN ledger_posting AS posting ON posting.id = posting_id
    WHERE kind = 'sale' GROUP BY 1
) AS journal USING (posting_id)
WHERE (quantity, price * quantity) IS DISTINCT FROM (units, paid)
"""

_ACCEPTED_OFFERS_HAVE_SALES = """
SELECT format('Offer %s: it is accepted, but has no sale', id) FROM offers_offer
WHERE status = 1 AND NOT EXISTS (SELECT FROM offers_sale WHERE offer_id = id)
"""

_DAILY_SALES_MATCH_SALES = f"""
SELECT format('Item %s on %s: the price history has %s units for %s, but its sales are %s for %s',
              itemdef_id, day, coalesce(kept.units, 0), coalesce(kept.total, 0),
              coalesce(sold.units, 0), coalesce(sold.total, 0))
FROM offers_dailysales AS kept
FULL JOIN ({price_history.by_day_sql("offers_sale", "is_rolled_up")}) AS sold
    USING (itemdef_id, day)
WHERE (coalesce(kept.units, 0), coalesce(kept.total, 0))
    <> (coalesce(sold.units, 0), coalesce(sold.total, 0))
"""

# A recall reverses sales by the thousand.
_SALE = select(Sale, "posting_id = %(id)s")
_TELL_OF_REVERSAL = Statement(
    "tell_of_reversal",
    f"""INSERT INTO players_notification (player_id, kind, facts, created_at)
        SELECT steamid, '{Notification.Kind.SALE_REVERSED}', %(facts)s, %(now)s
        FROM (VALUES (%(seller)s::numeric), (%(buyer)s::numeric)) AS told (steamid)""",
)


def register() -> None:
    catalog_hooks.definitions_changed.register(partial(locks.afterwards, withdrawals.end_all))
    hooks.funds_needed.register(causes.end_buy_orders_of)
    hooks.player_frozen.register(partial(causes.withdraw_player, cause=Cause.FROZEN))
    hooks.posting_reversed.register(_mark_sale_reversed)
    hooks.sale_partly_reversed.register(_tell_of_partial_reversal)
    client_hooks.client_called.register(rate_limits.spend)
    client_hooks.client_asks_steam.register(rate_limits.spend_steam_quota)
    guards.expect_trigger("listing_follows_asset", "ledger_asset")
    audit.register_check(_HOLDS_MATCH_BUY_ORDERS)
    audit.register_check(_LISTINGS_ARE_COVERED)
    audit.register_check(_SALES_MATCH_POSTINGS)
    audit.register_check(_ACCEPTED_OFFERS_HAVE_SALES)
    audit.register_check(_DAILY_SALES_MATCH_SALES)
    audit.register_check(usual_prices.VOTES_MATCH_SALES)


def _mark_sale_reversed(posting_id: int, reversal_id: int) -> None:
    sale = _SALE.first(id=posting_id)
    if sale is None:
        return
    price_history.remove_sale(posting_id, reversal_id=reversal_id)
    usual_prices.withdraw(sale)
    emit("history_changed", itemdefid=sale.itemdef_id)
    _tell_of_reversal(sale, sale.quantity)


def _tell_of_partial_reversal(posting_id: int, units: int) -> None:
    _tell_of_reversal(_SALE.one(id=posting_id), units)


def _tell_of_reversal(sale: Sale, units: int) -> None:
    facts = {"itemdefid": sale.itemdef_id, "price": sale.price, "quantity": units}
    _TELL_OF_REVERSAL.queue(
        seller=sale.seller_id, buyer=sale.buyer_id, facts=to_json(facts), now=clock.now()
    )
