"""`./run bench`. docs/performance.md gives the method."""

import argparse
import os
import platform
import signal
import sys

from tests.benchmarks import (
    economy_page,
    loading,
    pages,
    recalls,
    released,
    scale,
    searching,
    throughput,
    tracing,
    transfers,
    upgrading,
)
from tests.benchmarks.stage import open_stage

BENCHMARKS = {
    "transfers": transfers.run,
    "throughput": throughput.run,
    "trades": released.run_trades,
    "desk": released.run_desk,
    "scale": scale.run,
    "pages": pages.run,
    "search": searching.run,
    "tracing": tracing.run,
    "recall": recalls.run,
    "economy": economy_page.run,
    "loading": loading.run,
    "upgrade": upgrading.run,
}


def main():
    parser = argparse.ArgumentParser(prog="./run bench")
    parser.add_argument("--only", choices=BENCHMARKS, action="append")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=5, help="of each timed loop")
    parser.add_argument("--postings", type=int, default=1_000_000, help="in the large database")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print("Each figure is the median of the rounds, with their range.\n")
    print("| Work | Tradepost | p99 | Beside | Ratio | Target | Met |")
    print("|---|---|---|---|---|---|---|", flush=True)
    with open_stage() as stage:
        for name in options.only or BENCHMARKS:
            for row in BENCHMARKS[name](stage, options):
                print(row, flush=True)


main()
