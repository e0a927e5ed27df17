"""What a player's download holds. Columns are named, so that a new one leaks nothing by itself.

It names no other player and no member of staff, and holds nothing that would open the account.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db.models import Q


class Section(NamedTuple):
    table: str
    whose: str  # the path from a row to its player
    columns: str
    derived: Mapping[str, Any] = {}


_MOVE = "posting posting__kind created_at amount currency itemdef"
_OFFER = "id listing listing__itemdef price status created_at expires_at closed_at"
_COUNTER = "offer price status created_at expires_at"
_SALE = "posting itemdef price quantity created_at reversal"

PROFILE = Section(
    "players.Player",
    "pk",
    "steamid name avatar_url created_at signed_in_at last_top_up_at frozen_at trade_banned_at "
    "erased_at",
)
SECTIONS = {
    "sign_ins": Section("players.SignIn", "player", "address browser created_at signed_out_at"),
    "api_keys": Section(
        "players.ApiKey", "player", "label last_characters created_at last_used_at revoked_at"
    ),
    "terms_accepted": Section(
        "branding.Acceptance", "player", "accepted_at is_from_game version wording__text"
    ),
    "erasures": Section("privacy.Erasure", "player", "erased_at"),
    "notifications": Section("players.Notification", "player", "kind facts created_at is_read"),
    "balances": Section("ledger.Balance", "player", "currency currency__name available held debt"),
    "marked_credit": Section("ledger.Mark", "player", "amount ends_at"),
    "items": Section(
        "ledger.Asset", "owner", "id itemdef itemdef__name quantity tags properties acquired_at"
    ),
    "items_sent_to_steam": Section("ledger.Asset", "sender", "id itemdef quantity acquired_at"),
    "items_owed": Section("ledger.Claim", "player", "itemdef posting claimed quantity"),
    "items_from_steam": Section(
        "moving_in.CopiedItem", "steamid", "asset itemid itemdefid quantity"
    ),
    "moves_in": Section("ledger.Move", "target_player", f"{_MOVE} target_account target_asset"),
    "moves_out": Section("ledger.Move", "source_player", f"{_MOVE} source_account source_asset"),
    "promos": Section("inventory.PromoClaim", "player", "itemdef claimed_at"),
    "playtime": Section("drops.Playtime", "player", "total last_heartbeat_at"),
    "drops": Section("drops.DropBudget", "player", "generator drops playtime_at_last_drop"),
    "orders": Section(
        "store.Order", "player", "id channel status currency total transid created_at disputed_at"
    ),
    "order_lines": Section(
        "store.OrderLine", "order__player", "order itemdef description quantity amount reversed_at"
    ),
    "listings": Section("offers.Listing", "seller", "id asset itemdef price quantity listed_at"),
    "least_prices": Section("least_prices.LeastPrice", "listing__seller", "listing price"),
    "buy_orders": Section("offers.BuyOrder", "buyer", "itemdef price quantity tags placed_at"),
    "offers_sent": Section("offers.Offer", "buyer", _OFFER),
    "offers_received": Section("offers.Offer", "seller", _OFFER),
    "counters_sent": Section("counters.Counter", "offer__seller", _COUNTER),
    "counters_received": Section("counters.Counter", "offer__buyer", _COUNTER),
    "sales": Section("offers.Sale", "seller", f"{_SALE} fee"),
    "purchases": Section("offers.Sale", "buyer", _SALE),
    "cart": Section("cart.CartLine", "buyer", "listing listing__itemdef price quantity added_at"),
    "watchlist": Section("watchlist.Watch", "player", "itemdef price when_outbid when_undercut"),
    # The one place with others' ids, which the player put there.
    "blocks": Section("blocks.Block", "player", "blocked created_at"),
    "cases": Section(
        "reports.Report", "case__player", "case subject state case__opened_at case__closed_at"
    ),
    "case_messages": Section(
        "reports.Message",
        "report__case__player",
        "report__case text created_at",
        {"is_from_support": ~Q(agent="")},
    ),
    "steam_calls": Section("callbacks.CallbackLog", "steamid", "method outcome created_at"),
}

_OF_MOVES = "Bookkeeping for the moves and items that are exported"
_OF_SUPPORT = "Support's working notes, which would show a cheat what was noticed"
_OF_SALES = "Worked out from the sales that are exported"
# Tables that name a player, or point at one that does, and why the download has none of them.
LEFT_OUT = {
    "ledger.Posting": "Its kind and time are on each move; its reason is support's",
    **dict.fromkeys(("ledger.Remedy", "ledger.MarkEntry", "ledger.AssetState"), _OF_MOVES),
    "ledger.IdempotencyRecord": "Copies of answers about changes that are exported",
    "ledger.StaleInventory": "A reminder to call Steam, gone in seconds",
    "ledger.Case": f"Those that the player opened are exported. The rest: {_OF_SUPPORT}",
    **dict.fromkeys(("support.LogEntry", "support.ApprovalRequest", "recalls.Share"), _OF_SUPPORT),
    **dict.fromkeys(("offers.PriceVote", "statistics.DailyTrader"), _OF_SALES),
    "events.Event": "A week's copies of changes that are exported",
    "watchlist.Alert": "Says only which of the exported notifications were sent",
    "game_clients.OverlayLink": "A secret that opens the account",
    "sessions.Session": "A secret that opens the account; its sign-in is exported",
    **dict.fromkeys(("stand_in.Account", "stand_in.Txn"), "The demo's stand-in for Steam"),
}
