"""Runs one job of beat's, and prints its time, its peak memory and its result."""

import json
import re
import sys
import time
from pathlib import Path

import django


def main(name):
    django.setup()
    from economy.ledger import audit
    from offers import price_history, sweeps
    from offers.statistics import roll_ups

    jobs = {
        "sweep": sweeps.sweep,
        "audit": lambda: audit.run_audit().difference_count,
        "roll_up": lambda: price_history.roll_up() and None,
        "count_economy": roll_ups.roll_up,
    }
    started = time.perf_counter()
    result = jobs[name]()
    seconds = time.perf_counter() - started
    # Not getrusage, whose peak is inherited from the parent.
    peak_kb = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    print(json.dumps({"seconds": seconds, "megabytes": peak_kb / 1000, "result": result}))


main(sys.argv[1])
