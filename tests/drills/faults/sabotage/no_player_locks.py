"""Settings under which players are read but not locked."""

from tests.drills.faults.settings import *  # noqa: F403

MIDDLEWARE = [f"{__name__}.patch", *MIDDLEWARE]  # noqa: F405


def patch(get_response):
    from economy.ledger import locks

    definitions = locks._LOCK_PLAYERS._definitions
    definitions.update({n: sql.replace("FOR NO KEY UPDATE", "") for n, sql in definitions.items()})
    return get_response
