"""Settings under which every keyed request is taken for a new one."""

from tests.drills.faults.settings import *  # noqa: F403

MIDDLEWARE = [f"{__name__}.patch", *MIDDLEWARE]  # noqa: F405


def patch(get_response):
    from economy.ledger import idempotency

    idempotency._FIND.run = idempotency._STORE.queue = lambda **_: []
    return get_response
