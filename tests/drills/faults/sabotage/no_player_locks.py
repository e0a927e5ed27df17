"""Settings under which players are read but not locked."""

from tests.drills.faults.settings import *  # noqa: F403

MIDDLEWARE = [f"{__name__}.patch", *MIDDLEWARE]  # noqa: F405


def patch(get_response):
    from economy.ledger import locks
    from offers import haggling

    for statement in locks._LOCK_PLAYERS, haggling._LOCK_PARTIES_AND_OFFER:
        name, sql = next(iter(statement._definitions.items()))
        statement._definitions[name] = sql.replace("FOR NO KEY UPDATE", "")
    return get_response
