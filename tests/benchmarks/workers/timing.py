"""The loop that both ledgers run. It imports nothing, since they have separate environments."""

import json
import random
import time

ACCOUNTS = 50


def time_transfers(transfer):
    transfer(0, 1)
    print("ready", flush=True)
    seconds = float(input())
    deadline = time.perf_counter() + seconds
    latencies = []
    while (started := time.perf_counter()) < deadline:
        transfer(*random.sample(range(ACCOUNTS), 2))
        latencies.append(time.perf_counter() - started)
    print(json.dumps(latencies))
