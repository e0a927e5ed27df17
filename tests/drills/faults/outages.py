"""What goes wrong on a studio's hosts. Each fault ends when every node serves again."""

import random
import time
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count

import psutil
import redis

from tests.drills.faults.hosts import RECOVERY_SECONDS
from tests.drills.faults.killer import Killer, kill_with_children
from tests.support import waiting

LONG_SECONDS = 11  # outlasts the time-outs for a lock, a statement and a call to Steam


class Outages:
    def __init__(self, hosts):
        self._hosts = hosts
        self._killers = [Killer(supervisor.pid) for supervisor in hosts.supervisors]
        self._jobs = self._killers[-1]
        self._seconds = 0
        self.kinds = {
            "cut connections to PostgreSQL": lambda: hosts.primary.relay.cut(0.3),
            "frozen web worker": lambda: self._freeze(self._any_node().find("web worker")),
            "killed Celery worker": partial(self._jobs.kill, "Celery worker"),
            "hanging Steam": lambda: self._freeze([hosts.steam.process]),
            "killed PgBouncer": lambda: self._kill(self._any_pooler()),
            "frozen Redis": lambda: self._freeze([hosts.redis.server.process]),
            "failover to the standby": self._fail_over,
            "killed web worker": lambda: self._any_node().kill("web worker"),
            "cut connections to Steam": lambda: hosts.steam.cut(1),
            "frozen PostgreSQL": lambda: self._freeze([hosts.primary.server.process]),
            "killed Redis": lambda: self._kill(hosts.redis),
            "full disk": self._fill_disk,
            "frozen Celery worker": lambda: self._freeze(self._jobs.find("Celery worker")),
            "frozen standby": lambda: self._freeze([hosts.standby.server.process]),
            "cut connections to Redis": self._cut_redis,
            "killed Celery beat": partial(self._jobs.kill, "Celery beat"),
            "frozen PgBouncer": lambda: self._freeze([self._any_pooler().server.process]),
            "killed PostgreSQL": lambda: self._kill(hosts.primary),
        }

    def __iter__(self):
        """Each kind in turn, without end. In every fourth round, the freezes are long."""
        for round_number in count():
            seconds = random.uniform(0.5, 2) if round_number % 4 else LONG_SECONDS
            for kind, cause in self.kinds.items():
                yield kind, partial(self._cause_and_recover, cause, seconds)

    def _cause_and_recover(self, cause, seconds):
        self._seconds = seconds
        cause()
        self._hosts.wait_until_replicating()
        self._hosts.wait_until_serving()

    def _any_node(self):
        return random.choice(self._killers)

    def _any_pooler(self):
        return random.choice(list(self._hosts.poolers.values()))

    def _freeze(self, processes):
        with _frozen(random.choice(processes)):
            time.sleep(self._seconds)

    def _kill(self, service):
        kill_with_children(service.server.process)
        service.restart()

    def _cut_redis(self):
        with redis.Redis("127.0.0.1", self._hosts.redis.server.port) as client:
            assert client.client_kill_filter(_type="normal")

    def _fill_disk(self):
        primary = self._hosts.primary

        def complaints():
            return primary.server.log.read_bytes().count(b"No space left on device")

        def has_run_out():
            primary.disk.top_up()
            return complaints() > before

        before = complaints()
        with primary.disk.full():
            waiting.until(has_run_out, RECOVERY_SECONDS, pause=0.25)
            time.sleep(min(self._seconds, 3))
        if b"PANIC" in primary.server.log.read_bytes().rpartition(b"is ready")[2]:
            primary.restart()  # it had no room for its write-ahead log, and may have given up

    def _fail_over(self):
        """The nodes must leave the old primary while it is frozen. It then becomes the standby."""
        hosts = self._hosts
        old, new = hosts.primary, hosts.standby
        old.server.freeze()
        new.server.promote()
        hosts.primary, hosts.standby = new, old
        for pooler in hosts.poolers.values():
            pooler.server.lead_to(new.relay.port)
        hosts.wait_until_serving()
        kill_with_children(old.server.process)
        old.stop()
        old.follow(new)


@contextmanager
def _frozen(process):
    parent = psutil.Process(process.pid)
    parent.suspend()
    family = [parent, *parent.children()]
    try:
        for each in family:
            with suppress(psutil.NoSuchProcess):
                each.suspend()
        yield
    finally:
        for each in family:
            with suppress(psutil.NoSuchProcess):
                each.resume()
