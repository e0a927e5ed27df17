"""A studio's servers, on loopback: three nodes, two poolers, Redis, a primary and its standby.

One node lists both database servers. The others go through PgBouncer, one in each mode. A relay
stands before each database server and before Steam.
"""

from contextlib import ExitStack, contextmanager, suppress

import httpx
import psycopg2

from tests.support import waiting
from tests.support.processes import Installation
from tests.support.servers import disks
from tests.support.servers.brokers import Redis
from tests.support.servers.pgbouncer import PgBouncer
from tests.support.servers.postgres import DATABASE, USER, Postgres
from tests.support.servers.relays import Relay

RECOVERY_SECONDS = 300  # generous, for a busy machine: `test_outages` holds the real deadlines
SECRET_KEY = "the same on every node, and long enough for any signature"
TO_THE_PRIMARY = "target_session_attrs=read-write&connect_timeout=3"
# So that a standby can catch up after a fault, and the disks in memory stay small.
WAL_SETTINGS = "wal_keep_size=128MB", "max_wal_size=256MB"


class Service:
    """A server that can be started again, as its host's init system would."""

    def __init__(self, running):
        self._running, self._stack = running, ExitStack()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self.server = self._stack.enter_context(self._running())

    def stop(self):
        self._stack.close()

    def restart(self):
        self.stop()
        self.start()


class DatabaseHost(Service):
    def __init__(self, folder, stack):
        self.disk = stack.enter_context(disks.in_memory(folder))
        self.server = Postgres(self.disk.folder / "data", log=folder.with_suffix(".log"))
        self.relay = stack.enter_context(Relay(self.server.port))
        super().__init__(lambda: self.server.running(*WAL_SETTINGS))
        stack.callback(self.stop)

    def follow(self, primary):
        self.server.copy(primary.server)
        self.start()
        primary.server.wait_for_standby()


class Hosts:
    def __init__(self, workspace, stack, settings):
        self.primary = DatabaseHost(workspace / "postgres-a", stack)
        self.standby = DatabaseHost(workspace / "postgres-b", stack)
        self.primary.start()
        self.standby.follow(self.primary)
        self.poolers = {}
        for mode in "session", "transaction":
            pooler = PgBouncer(workspace / mode, mode, server_port=self.primary.relay.port)
            self.poolers[mode] = stack.enter_context(Service(pooler.running))
        self.redis = stack.enter_context(Service(Redis(workspace / "redis.log").running))
        self.nodes = self._install(workspace, settings)
        # The stand-in is one of the first node's routes.
        self.steam = stack.enter_context(Relay(self.nodes[0].port))
        self.supervisors = []
        for node in self.nodes:
            node.environment["DRILL_STEAM_URL"] = f"http://127.0.0.1:{self.steam.port}"
            parts = () if node is self.nodes[-1] else ("--only=web",)
            self.supervisors.append(supervisor := node.start(*parts))
            stack.callback(supervisor.wait, 60)
            stack.callback(supervisor.terminate)

    def wait_until_serving(self):
        """Every node, by itself: a caller's second try at another node would hide a dead one."""
        for node in self.nodes:
            waiting.until(lambda node=node: _is_serving(node), RECOVERY_SECONDS, pause=0.25)

    def wait_until_replicating(self):
        waiting.until(self._is_replicating, RECOVERY_SECONDS, pause=0.25)

    def _is_replicating(self):
        with suppress(psycopg2.OperationalError):
            return self.primary.server.has_standby()
        return False

    def _install(self, workspace, settings):
        both = ",".join(f"127.0.0.1:{host.relay.port}" for host in (self.primary, self.standby))
        ways = {"direct": {"DATABASE_URL": f"postgres://{USER}@{both}/{DATABASE}?{TO_THE_PRIMARY}"}}
        for mode, pooler in self.poolers.items():
            ways[mode] = {"DATABASE_URL": pooler.server.url, "DATABASE_POOLING": mode}
        shared = {"REDIS_URL": self.redis.server.url, "SECRET_KEY": SECRET_KEY}
        return [
            Installation(workspace / f"node-{name}", WEB_WORKERS="1", **shared, **way, **settings)
            for name, way in ways.items()
        ]


@contextmanager
def running(workspace, **settings):
    with ExitStack() as stack:
        yield Hosts(workspace, stack, settings)


def _is_serving(node):
    with suppress(httpx.HTTPError):
        health = httpx.get(f"{node.url}/healthz", timeout=10, trust_env=False)
        return health.is_success and health.json()["broker"] == "ok"
    return False
