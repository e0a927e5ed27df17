"""Previews a recall of item 1 and carries it out, as beat would, and prints how long that took."""

import json
import sys
import time
from datetime import timedelta

import django


def main(units):
    django.setup()
    from economy.base import clock
    from economy.ledger import actors, locks
    from economy.ledger.models import Asset
    from marketplace.recalls import batches, service
    from offers.models import Sale

    def advance_until(status):
        while recall.status != status:
            batches.advance_all(seconds=20)
            recall.refresh_from_db()

    started = time.perf_counter()
    window = {"made_from": clock.now() - timedelta(days=2), "made_until": clock.now()}
    recall = service.propose(itemdefids=[1], sources=["grant"], **window)
    advance_until("previewed")
    previewing = time.perf_counter() - started
    with locks.transaction():
        service.start(recall.pk, actor=actors.agent("bench"), reason="bench")
    advance_until("done")
    seconds = time.perf_counter() - started
    assert sum(recall.shares.filter(status="done").values_list("made", flat=True)) == units
    assert not Asset.objects.filter(itemdef=1, quantity__gt=0).exists()
    assert not Sale.objects.filter(itemdef=1, reversal=None).exists()
    print(json.dumps({"seconds": seconds, "previewing": previewing}))


main(int(sys.argv[1]))
