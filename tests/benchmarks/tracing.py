"""Tracing a stack with a long history, which happens under its owner's lock."""

import json
import subprocess
import sys
from statistics import median

from marketplace.environment import FILES_DIR
from tests.benchmarks import figures
from tests.benchmarks.stage import say


def run(stage, options):
    say("Consuming and modifying two stacks, 33,000 times")
    worker = [sys.executable, "-m", "tests.benchmarks.workers.refund_question", str(options.rounds)]
    environment = stage.install("tracing").environment
    printed = subprocess.check_output(worker, cwd=FILES_DIR, env=environment)
    short, long = zip(*json.loads(printed), strict=True)
    work, took = "QueryRefundAllowed after 3,000 rounds", f"{figures.spread(short)} s"
    yield figures.row(work, took, "", "", "", "< 1 s", median(short) < 1)
    rounds = [[figures.Round(each) for each in times] for times in (long, short)]
    yield figures.compare("The same after 30,000", *rounds, unit="s", at_most=12)
