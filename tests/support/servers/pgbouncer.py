"""PgBouncer as it ships: nothing is set but its addresses, its users and its mode."""

import signal
from contextlib import contextmanager

from tests.support.processes import free_port
from tests.support.servers import programs
from tests.support.servers.postgres import DATABASE, USER


class PgBouncer:
    def __init__(self, folder, mode, *, server_port):
        self._folder, self._mode, self._port = programs.make_folder(folder), mode, free_port()
        self.url = f"postgres://{USER}@127.0.0.1:{self._port}/{DATABASE}"
        self.process = None
        (folder / "users").write_text(f'"{USER}" ""\n')
        self.lead_to(server_port)

    @contextmanager
    def running(self):
        settings, log = self._folder / "pgbouncer.ini", self._folder / "log"
        with programs.listening(self._port, "pgbouncer", settings, log=log) as self.process:
            yield self

    def lead_to(self, server_port):
        (self._folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={server_port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self._port}\nunix_socket_dir =\n"
            f"auth_type = trust\nauth_file = {self._folder / 'users'}\npool_mode = {self._mode}\n"
        )
        if self.process:
            self.process.send_signal(signal.SIGHUP)


@contextmanager
def in_front_of(postgres, folder, mode):
    """Give the URL that leads through it."""
    with PgBouncer(folder, mode, server_port=postgres.port).running() as pooler:
        yield pooler.url
