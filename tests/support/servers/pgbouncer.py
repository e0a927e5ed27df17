"""PgBouncer as it ships: nothing is set but its addresses, its users and its mode."""

from contextlib import contextmanager

from tests.support.processes import free_port
from tests.support.servers import programs
from tests.support.servers.postgres import DATABASE, USER


@contextmanager
def in_front_of(postgres, folder, mode):
    """Give the URL that leads through it."""
    port = free_port()
    programs.make_folder(folder)
    (folder / "users").write_text(f'"{USER}" ""\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = trust\nauth_file = {folder / 'users'}\npool_mode = {mode}\n"
    )
    with programs.listening(port, "pgbouncer", folder / "pgbouncer.ini", log=folder / "log"):
        yield f"postgres://{USER}@127.0.0.1:{port}/{DATABASE}"
