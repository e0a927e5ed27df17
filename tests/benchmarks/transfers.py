"""Transfers between 50 accounts from four processes, with no HTTP, beside django-hordak's."""

import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from marketplace.environment import FILES_DIR
from tests.benchmarks import figures, seeding
from tests.benchmarks.stage import say
from tests.benchmarks.workers.timing import ACCOUNTS
from tests.support.processes import create_database

PROCESSES = 4
HORDAK = ("django-hordak==2.0.0", "django>=5.2,<5.3", "psycopg2-binary")


def run(stage, options):
    say("Installing django-hordak in an environment of its own")
    python = install_hordak(stage.folder / "hordak")
    installation = stage.install("transfers")
    with installation.cursor() as cursor:
        seeding.add_world(cursor, players=ACCOUNTS)
    hordak = [python, "-m", "tests.benchmarks.workers.hordak_transfers"]
    hordak.append(create_database(stage.postgres, "hordak"))
    subprocess.run([*hordak, "prepare"], cwd=FILES_DIR, check=True)

    rounds = figures.interleave(
        options.rounds,
        ours=lambda: measure_ledger(installation, options.seconds),
        hordak=lambda: measure(hordak, options.seconds, cwd=FILES_DIR),
    )
    installation.command("audit_ledger")
    work = "Ledger transfers, beside Hordak"
    yield figures.compare(work, rounds["ours"], rounds["hordak"], unit="/s", at_least=2)


def install_hordak(folder: Path):
    python = folder / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    done = subprocess.run([python, "-m", "pip", "install", *HORDAK], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return python


def measure_ledger(installation, seconds):
    command = [sys.executable, "-m", "tests.benchmarks.workers.ledger_transfers"]
    return measure(command, seconds, cwd=installation.code, env=installation.environment)


def measure(command, seconds, **where):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        workers = [
            stack.enter_context(subprocess.Popen(command, **where, **pipes))
            for _ in range(PROCESSES)
        ]
        for worker in workers:
            assert worker.stdout.readline() == "ready\n"
        for worker in workers:
            print(seconds, file=worker.stdin, flush=True)
        latencies = [each for worker in workers for each in json.load(worker.stdout)]
    return figures.rate(latencies, seconds)
