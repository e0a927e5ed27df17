"""The system's PostgreSQL on a loopback port, which a test can freeze, replicate and promote."""

import signal
from contextlib import closing, contextmanager, suppress

import psutil
import psycopg2

from tests.support import waiting
from tests.support.processes import free_port
from tests.support.servers import programs

USER = DATABASE = "tradepost"


class Postgres:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.url = f"postgres://{USER}@{self.address}/{DATABASE}"
        self.process = None

    @contextmanager
    def running(self, *settings):
        """The first time, it makes the cluster, with a role that is no superuser."""
        is_new = not self.folder.exists()
        if is_new:
            options = "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"
            programs.run("initdb", programs.make_folder(self.folder), "--no-sync", *options)
        own = f"port={self.port}", "listen_addresses=127.0.0.1", "unix_socket_directories="
        arguments = ["-D", self.folder, *(f"--{each}" for each in (*own, "fsync=off", *settings))]
        log = self.folder.with_suffix(".log")
        with programs.listening(self.port, "postgres", *arguments, log=log) as self.process:
            try:
                waiting.until(self._is_ready)
                if is_new:
                    self.sql(f"CREATE ROLE {USER} LOGIN", "postgres")
                    self.sql(f"CREATE DATABASE {DATABASE} OWNER {USER}", "postgres")
                yield self
            finally:
                self.thaw()
                self.process.send_signal(signal.SIGQUIT)  # SIGTERM would wait for its clients

    def sql(self, statement, database=DATABASE):
        """As the superuser."""
        where = {"host": "127.0.0.1", "port": self.port, "user": "postgres", "dbname": database}
        with closing(psycopg2.connect(**where)) as connection:
            connection.autocommit = True
            cursor = connection.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def standby(self, folder):
        """A running, synchronous one."""
        source = f"postgres://postgres@{self.address}"
        options = "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest"
        programs.run("pg_basebackup", "-d", source, "-D", programs.make_folder(folder), *options)
        with Postgres(folder).running() as standby:
            self._wait_for_standbys("*")
            waiting.until(
                lambda: self.sql("SELECT sync_state FROM pg_stat_replication") == [("sync",)]
            )
            yield standby

    def promote(self):
        assert self.sql("SELECT pg_promote()") == [(True,)]
        self._wait_for_standbys("")

    def freeze(self):
        for process in self._processes():
            with suppress(psutil.NoSuchProcess):
                process.suspend()

    def thaw(self):
        for process in self._processes():
            with suppress(psutil.NoSuchProcess):
                process.resume()

    def _processes(self):
        if self.process.poll() is None:
            yield (postmaster := psutil.Process(self.process.pid))
            yield from postmaster.children()

    def _wait_for_standbys(self, names):
        self.sql(f"ALTER SYSTEM SET synchronous_standby_names = '{names}'")
        self.sql("SELECT pg_reload_conf()")

    def _is_ready(self):
        with suppress(psycopg2.OperationalError):
            return self.sql("SELECT 1", "postgres")
        return False
