"""The product as an operator runs it: real commands and a real `serve`, on a data folder."""

import os
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from urllib.parse import quote

import httpx
import psycopg2

from marketplace.environment import FILES_DIR
from marketplace.local.postgres import database_settings
from tests.support import waiting
from tests.support.environment import OPERATOR_SETTINGS, TEST_SETTINGS

STAFF_PASSWORD = "correct horse battery"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def create_database(postgres, name, template="template1"):
    """A new database on an embedded server. Return its URL, as for an outside one."""
    server = f"postgres://tradepost@{quote(str(postgres.sockets), safe='')}"
    with closing(psycopg2.connect(f"{server}/postgres")) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    return f"{server}/{name}"


def copy_cluster(cluster, data_dir):
    data_dir.mkdir()
    subprocess.run(["cp", "-a", cluster, data_dir], check=True)  # keeps its owner
    return data_dir / cluster.name


class Installation:
    def __init__(self, data_dir, *, code=FILES_DIR, **settings):
        self.data_dir, self.code = data_dir, code
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.output = data_dir.parent / f"serve-{self.port}.log"
        inherited = {
            name: value for name, value in os.environ.items() if name not in OPERATOR_SETTINGS
        }
        self.environment = (
            inherited
            | TEST_SETTINGS
            | {
                "DJANGO_SETTINGS_MODULE": "marketplace.settings",
                "TRADEPOST_DATA_DIR": str(data_dir),
                "PORT": str(self.port),
                **settings,
            }
        )

    def command(self, *arguments, check=True, **settings):
        done = subprocess.run(
            self._command_line(arguments),
            env=self.environment | settings,
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def start(self, *options):
        """Return the supervisor's process once it says that it is running."""
        with self.output.open("w") as output:
            process = subprocess.Popen(
                self._command_line(["serve", *options]),
                cwd=self.code,  # where `python -m` looks first
                env=self.environment,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            waiting.until(
                lambda: "Ctrl-C" in self.output.read_text() or process.poll() is not None, 180
            )
        except BaseException:
            process.terminate()
            raise
        assert process.poll() is None, self.output.read_text()
        return process

    @contextmanager
    def serving(self, *options):
        """Give an HTTP client for the running site."""
        process = self.start(*options)
        try:
            with httpx.Client(base_url=self.url, timeout=60, trust_env=False) as client:
                yield client
        finally:
            process.terminate()
            process.wait(60)

    @contextmanager
    def cursor(self):
        """On the database, which is running."""
        url = self.environment.get("DATABASE_URL")
        where = database_settings(self.data_dir)
        embedded = {"host": where["HOST"], "user": where["USER"], "dbname": where["NAME"]}
        with closing(psycopg2.connect(url) if url else psycopg2.connect(**embedded)) as connection:
            connection.autocommit = True
            yield connection.cursor()

    def log_in(self, doors, steamids):
        """Each player's token, by way of a real key and a real login."""
        lines = self.command("api_key", *steamids).stdout.splitlines()
        return {int(steamid): doors.log_in(key) for steamid, key in map(str.split, lines)}

    def enrol_superuser(self, doors):
        """Leaves the client of `doors` signed in at the support desk."""
        options = "--no-input", "--username=root", "--email="
        self.command("createsuperuser", *options, DJANGO_SUPERUSER_PASSWORD=STAFF_PASSWORD)
        doors.enrol_staff("root", STAFF_PASSWORD)

    def _command_line(self, arguments):
        return [sys.executable, self.code / "manage.py", *map(str, arguments)]
