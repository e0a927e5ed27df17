"""Celery. Every task is a sweep over rows, so a lost or repeated message does no harm."""

from typing import Any

from marketplace import environment
from marketplace.settings.servers import REDIS_URL
from marketplace.settings.webhooks import WEBHOOK_URLS

SWEEP_SECONDS = environment.number("SWEEP_SECONDS", 30, least=1)
REPORT_SECONDS = 4 * SWEEP_SECONDS  # each run spends calls from Steam's daily quota
AUDIT_SECONDS = environment.number("AUDIT_SECONDS", 3600, least=1)

CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULER = "marketplace.celery:PromptScheduler"

_PERIODS = {
    "offers.tasks.sweep_offers": SWEEP_SECONDS,
    "offers.tasks.check_trade_bans": SWEEP_SECONDS,
    "offers.tasks.roll_up_sales": SWEEP_SECONDS,
    "offers.search.tasks.update_search": SWEEP_SECONDS,
    "offers.search.tasks.follow_languages": 3600,
    "offers.watchlist.tasks.raise_watch_alerts": SWEEP_SECONDS,
    "offers.cart.tasks.prune_carts": 3600,
    "offers.statistics.tasks.roll_up_economy": SWEEP_SECONDS,
    "economy.inventory.tasks.flush_inventories": SWEEP_SECONDS,
    "economy.inventory.tasks.flush_appearances": SWEEP_SECONDS,
    # Sooner, since a newcomer goes by their Steam id until it has run.
    "economy.players.tasks.refresh_profiles": min(SWEEP_SECONDS, 10),
    "marketplace.support.tasks.raise_alerts": SWEEP_SECONDS,
    "marketplace.site.tasks.prune_sign_ins": 3600,
    "economy.store.tasks.heal_orders": SWEEP_SECONDS,
    "economy.store.tasks.read_reports": REPORT_SECONDS,
    "marketplace.recalls.tasks.advance_recalls": min(SWEEP_SECONDS, 5),
    "marketplace.recalls.tasks.prune_recalls": 3600,
    "marketplace.webhooks.tasks.send_webhooks": 1 if WEBHOOK_URLS else SWEEP_SECONDS,
    "marketplace.webhooks.tasks.prune_events": 3600,
    "economy.ledger.tasks.audit_ledger": AUDIT_SECONDS,
    "economy.callbacks.tasks.prune_callback_log": 3600,
    "marketplace.privacy.tasks.apply_retention": 6 * 3600,  # it reads whole tables
}
# A message expires when the next is due, so a worker that was down does not meet a backlog.
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    task: {"task": task, "schedule": seconds, "options": {"expires": max(seconds, 10)}}
    for task, seconds in _PERIODS.items()
}
