"""Runs the checks: all of them for `doctor`, and in two rounds for `serve`."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping

from django import db

from economy.base.database import timeouts
from marketplace.operations.doctor import game, keys, proxy, servers
from marketplace.operations.doctor.findings import Finding, failure

Checks = Mapping[str, Callable[[], Finding]]

CHECKS: Checks = {
    "database": servers.check_database,
    "pooler": servers.check_pooler,
    "broker": servers.check_broker,
    "beat": servers.check_beat,
    "clock": servers.check_clock,
    "keys": keys.check_keys,
    "app id": game.check_app_id,
    "publisher key": game.check_publisher_key,
    "proxy": proxy.check_proxy_headers,
    "catalog": game.check_catalog,
}
# By then the other parts have had time to start.
SECOND_ROUND_SECONDS = 60
_PATIENCE = timeouts.Timeouts(statement_timeout=5)

logger = logging.getLogger("tradepost.doctor")


def examine(checks: Checks = CHECKS) -> Iterator[tuple[str, Finding]]:
    for name, check in checks.items():
        try:
            with timeouts.using(_PATIENCE):
                finding = check()
        except db.Error:
            db.connection.close()
            finding = failure("The database did not answer this check", "Mend the database first")
        yield name, finding


def warn_while_serving() -> None:
    """The first round waits for no other machine, so nothing here delays a start."""
    first = {name: CHECKS[name] for name in ("database", "clock", "keys", "app id", "catalog")}
    first |= {"publisher key": game.check_publisher_key_is_set, "proxy": proxy.check_proxy_settings}
    told = _warn(first)
    later = {name: check for name, check in CHECKS.items() if name not in told}
    timer = threading.Timer(SECOND_ROUND_SECONDS, _warn, [later])
    timer.daemon = True
    timer.start()


def _warn(checks: Checks) -> list[str]:
    faults = {name: finding for name, finding in examine(checks) if finding.verdict != "ok"}
    db.connections.close_all()
    for name, finding in faults.items():
        logger.warning("%s: %s", name.capitalize(), finding.text)
    return list(faults)
