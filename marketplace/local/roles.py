"""The command line of each process that `serve` runs."""

import os
import sys

from marketplace import environment

# Most of them only wait. `WEB_THREADS` is how many may use the database at once.
THREADS_PER_WORKER = 128
_CELERY = [sys.executable, "-m", "celery", "--app=marketplace.celery", "--quiet"]


def command_for(role: str, *, host: str, port: int) -> list[str]:
    if role == "worker":
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        # More threads than may wait for Steam, so that the other sweeps go on.
        return [*_CELERY, "worker", "--pool=threads", "--concurrency=8", *alone]
    if role == "beat":
        return [*_CELERY, "beat"]
    workers = environment.number("WEB_WORKERS", min(os.cpu_count() or 1, 4), least=1, most=256)
    threads = THREADS_PER_WORKER
    return [
        *(sys.executable, "-m", "granian", "marketplace.wsgi:application", "--interface=wsgi"),
        *(f"--host={host}", f"--port={port}", f"--workers={workers}"),
        *(f"--blocking-threads={threads}", "--respawn-failed-workers", "--workers-kill-timeout=5"),
        # No access log: Steam and game servers put their keys in the query.
        *("--no-ws", "--no-access-log", "--log-level=error"),
    ]
