"""The system's PostgreSQL on a loopback port, which a test can freeze, replicate and promote."""

import os
import shutil
import signal
from contextlib import closing, contextmanager, suppress

import psutil
import psycopg2

from tests.support import waiting
from tests.support.processes import free_port
from tests.support.servers import programs

USER = DATABASE = "tradepost"


class Postgres:
    def __init__(self, folder, *, log=None):
        self.folder, self.port = folder, free_port()
        self.log = log or folder.with_suffix(".log")
        self.address = f"127.0.0.1:{self.port}"
        self.url = f"postgres://{USER}@{self.address}/{DATABASE}"
        self.process = None

    @contextmanager
    def running(self, *settings):
        """The first time, it makes the cluster, with a role that is no superuser."""
        is_new = not self.folder.exists()
        if is_new:
            options = "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"
            programs.run("initdb", self._new_folder(), "--no-sync", *options)
        own = f"port={self.port}", "listen_addresses=127.0.0.1", "unix_socket_directories="
        arguments = ["-D", self.folder, *(f"--{each}" for each in (*own, "fsync=off", *settings))]
        with programs.listening(self.port, "postgres", *arguments, log=self.log) as self.process:
            try:
                waiting.until(self._is_ready, 180, pause=0.1)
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
        standby = Postgres(folder)
        standby.copy(self)
        with standby.running():
            self.wait_for_standby()
            yield standby

    def copy(self, primary):
        """Drop what this one holds. It will start as a standby."""
        shutil.rmtree(self.folder, ignore_errors=True)
        source = f"postgres://postgres@{primary.address}"
        options = "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest"
        programs.run("pg_basebackup", "-d", source, "-D", self._new_folder(), *options)

    def wait_for_standby(self):
        """From then on, so does each commit."""
        self._wait_for_standbys("*")
        waiting.until(self.has_standby, pause=0.1)

    def has_standby(self):
        states = self.sql("SELECT state, sync_state FROM pg_stat_replication")
        return states == [("streaming", "sync")]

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

    def _new_folder(self):
        """On a disk of the ordinary user's own, PostgreSQL's programs must make it."""
        parent = self.folder.parent
        is_theirs = parent.exists() and parent.stat().st_uid != os.getuid()
        return self.folder if is_theirs else programs.make_folder(self.folder)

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
