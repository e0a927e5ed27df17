"""The command line of each process that `serve` runs."""

import os
import sys

from marketplace import environment

_CELERY = [sys.executable, "-m", "celery", "--app=marketplace.celery", "--quiet"]


def command_for(role: str, *, host: str, port: int) -> list[str]:
    if role == "worker":
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        return [*_CELERY, "worker", "--pool=threads", "--concurrency=4", *alone]
    if role == "beat":
        return [*_CELERY, "beat"]
    workers = environment.number("WEB_WORKERS", min(os.cpu_count() or 1, 4), least=1, most=256)
    threads = environment.number("WEB_THREADS", 4, least=2, most=256)
    return [
        *(sys.executable, "-m", "granian", "marketplace.wsgi:application", "--interface=wsgi"),
        *(f"--host={host}", f"--port={port}", f"--workers={workers}"),
        *(f"--blocking-threads={threads}", "--respawn-failed-workers", "--workers-kill-timeout=5"),
        # The longest allowed: a new thread must connect, and prepare its statements, afresh.
        "--blocking-threads-idle-timeout=600",
        # No access log: Steam and game servers put their keys in the query.
        *("--no-ws", "--no-access-log", "--log-level=error"),
    ]
