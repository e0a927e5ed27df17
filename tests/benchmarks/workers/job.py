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

    jobs = {
        "sweep": sweeps.sweep,
        "audit": lambda: audit.run_audit().difference_count,
        "roll_up": lambda: price_history.roll_up() and None,
        "agent_session": agent_session,
    }
    started = time.perf_counter()
    result = jobs[name]()
    seconds = time.perf_counter() - started
    # Not getrusage, whose peak is inherited from the parent.
    peak_kb = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    print(json.dumps({"seconds": seconds, "megabytes": peak_kb / 1000, "result": result}))


def agent_session():
    """The cookie of an agent who has passed both steps of signing in."""
    from django.contrib.auth.models import Group, User
    from django.test import Client
    from django_otp import DEVICE_ID_SESSION_KEY

    agent = User.objects.create_user("agent", is_staff=True)
    agent.groups.add(Group.objects.get(name="agent"))
    client = Client()
    client.force_login(agent, "django.contrib.auth.backends.ModelBackend")
    session = client.session
    session[DEVICE_ID_SESSION_KEY] = agent.totpdevice_set.create(name="bench").persistent_id
    session.save()
    return f"sessionid={session.session_key}"


main(sys.argv[1])
