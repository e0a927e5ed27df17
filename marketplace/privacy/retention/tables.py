"""How long each table's rows are kept, or why they stay. A test fails for a table left out."""

from typing import NamedTuple

from django.conf import settings

from economy.events import reading
from economy.game_clients import overlay_links
from economy.players.security import history
from marketplace.recalls import service as recalls
from marketplace.webhooks import outbox
from offers.cart import contents


class Swept(NamedTuple):
    task: str  # in beat's schedule
    how_long: str
    setting: str = ""  # gives the `{days}` in `how_long`

    def __str__(self) -> str:
        if not self.setting:
            return self.how_long
        if days := getattr(settings, self.setting):
            return self.how_long.format(days=f"{days} days ({self.setting})")
        return f"For good, until {self.setting} is set"


class Kept(NamedTuple):
    reason: str

    def __str__(self) -> str:
        return f"Kept: {self.reason}"


_RETENTION = "marketplace.privacy.tasks.apply_retention"
_SIGN_INS = "marketplace.site.tasks.prune_sign_ins"
_EVENTS = "marketplace.webhooks.tasks.prune_events"

_RULES: dict[str, Swept | Kept] = {
    # What the operator decides.
    "players_notification": Swept(_RETENTION, "{days}", "NOTIFICATION_DAYS"),
    "offers_offer counters_counter": Swept(
        _RETENTION, "{days} after it ended, unless in a sale", "CLOSED_OFFER_DAYS"
    ),
    "ledger_auditrun": Swept(
        _RETENTION, "{days}, except the last and any that failed", "AUDIT_RUN_DAYS"
    ),
    "axes_accesslog axes_accessfailurelog axes_accessattempt axes_accessattemptexpiration": Swept(
        _RETENTION, "{days}", "STAFF_SIGN_IN_DAYS"
    ),
    "callbacks_callbacklog": Swept(
        "economy.callbacks.tasks.prune_callback_log", "{days}", "CALLBACK_LOG_DAYS"
    ),
    # What has a fixed life.
    "players_signin": Swept(_SIGN_INS, f"{history.RETENTION.days} days"),
    "django_session steam_usednonce": Swept(_SIGN_INS, "Until it expires"),
    "game_clients_overlaylink": Swept(_SIGN_INS, f"{overlay_links.LIFETIME.seconds // 60} minutes"),
    "events_event": Swept(_EVENTS, f"{reading.RETENTION.days} days"),
    "webhooks_delivery": Swept(_EVENTS, f"Until delivered, or {outbox.RETENTION.days} days"),
    "cart_cartline": Swept("offers.cart.tasks.prune_carts", f"{contents.KEPT_FOR.days} days"),
    "recalls_recall recalls_share": Swept(
        "marketplace.recalls.tasks.prune_recalls",
        f"{recalls.UNUSED_PREVIEW_KEPT.days} days; once started, for good, to explain its postings",
    ),
    # Work that waits.
    "ledger_staleinventory": Swept(
        "economy.inventory.tasks.flush_inventories", "Until Steam has been told"
    ),
    "search_change": Swept("offers.search.tasks.update_search", "Until search has caught up"),
    "statistics_countedposting": Swept(
        "offers.statistics.tasks.roll_up_economy", "Until every earlier posting is counted"
    ),
    # What the ledger must keep.
    "ledger_posting ledger_move ledger_remedy ledger_markentry ledger_assetstate": Kept(
        "the audit recomputes every holding from it, and a rollback follows it"
    ),
    "ledger_balance ledger_escrowbalance ledger_asset ledger_claim ledger_mark": Kept(
        "it is what players hold and owe, and where each item came from"
    ),
    "players_player catalog_currency catalog_itemdef": Kept("the ledger refers to it"),
    "offers_sale offers_listing offers_buyorder least_prices_leastprice": Kept(
        "it gives the terms of sales, and explains held funds"
    ),
    "store_order store_orderline": Kept("it records a payment, which Steam may yet reverse"),
    "ledger_idempotencyrecord inventory_promoclaim moving_in_copieditem": Kept(
        "without it, a repeated request would be carried out twice"
    ),
    # The record of who decided what.
    "support_logentry support_approvalrequest pauses_pause debt_limit_agentdebt": Kept(
        "it shows what staff did"
    ),
    "ledger_case reports_report reports_message": Kept(
        "it shows why support acted; erasure takes out the player's words"
    ),
    "branding_acceptance branding_wording": Kept("it proves which terms a player accepted"),
    "privacy_erasure": Kept("it proves an erasure, and says whom to erase again after a restore"),
    "players_apikey": Kept("a revoked key shows support when a thief had one; erasure deletes it"),
    # What grows with players, items, staff or days, and not with use.
    "blocks_block watchlist_watch watchlist_alert": Kept("the player removes it"),
    "drops_playtime drops_dropbudget": Kept("it limits a player's drops, and is updated in place"),
    "offers_dailysales statistics_dailyflow statistics_dailymarket statistics_dailytrader": Kept(
        "these daily sums draw the charts, for any range of days"
    ),
    "offers_pricevote": Kept("one row for each item and pair of traders sets the usual price"),
    "catalog_taglabel offers_offerbar search_entry search_taguse statistics_supply": Kept(
        "it is as large as the catalog"
    ),
    "auth_user auth_user_groups auth_user_user_permissions otp_totp_totpdevice": Kept(
        "the log names staff, so an account is switched off and never deleted"
    ),
    "invitations_invitation support_catalogupload": Kept("at most one for each member of staff"),
    "steam_appearancemark steam_foreignapp store_reportcursor offers_sweep statistics_progress "
    "support_alertcursor webhooks_cursor webhooks_receiver": Kept("a few rows, updated in place"),
    "auth_group auth_group_permissions auth_permission django_content_type django_migrations": Kept(
        "only an upgrade adds to it"
    ),
    "django_admin_log": Kept("nothing writes to it, as the desk has its own log"),
    "demo_demomark stand_in_account stand_in_txn stand_in_assertion stand_in_fault "
    "stand_in_call": Kept("it is empty outside the demo"),
}
RULES = {table: rule for tables, rule in _RULES.items() for table in tables.split()}
