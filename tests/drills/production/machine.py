"""A Debian machine in a folder: its servers are real, and its paths and ports are moved there."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

from marketplace import version
from marketplace.environment import FILES_DIR
from tests.drills.production.systemd import Systemd
from tests.support import manual
from tests.support.environment import TEST_SETTINGS
from tests.support.loopback_only import sitecustomize as guard
from tests.support.processes import free_port
from tests.support.servers import certificates, programs
from tests.support.servers.postgres import Postgres

# A command that is not here is not found, so that the page cannot change the real machine.
TOOLS = "cat", "cp", "date", "install", "ln", "openssl", "pg_dump", "pg_restore", "psql", "sed"
STAND_INS = """
apt-get() { :; }
useradd() { :; }
runuser() { PGUSER=$2 "${@:4}"; }
systemctl() { read -rp "[systemctl $*]"; }
"""
FOLDERS = "etc/systemd/system", "etc/nginx/sites-enabled", "usr/local/bin", "run", "var/log/nginx"
SOURCES = "economy", "offers", "marketplace", "templates", "static", "deploy"

# These three have what Debian's own have, where it matters here.
PG_HBA = "host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
PGBOUNCER = """[databases]
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = 6432
unix_socket_dir =
auth_type = md5
auth_file = /etc/pgbouncer/userlist.txt
"""
NGINX = """daemon off;
pid /run/nginx.pid;
events {}
http {
    access_log /var/log/nginx/access.log;
    client_body_temp_path /run/body;
    proxy_temp_path /run/proxy;
    fastcgi_temp_path /run/fastcgi;
    scgi_temp_path /run/scgi;
    uwsgi_temp_path /run/uwsgi;
    include /etc/nginx/sites-enabled/*;
}
"""


class Machine:
    def __init__(self, root, *, own_values, steam_url):
        self.root, self.home, self._own_values = root, root / "home", own_values
        self.postgres = Postgres(root / "postgres")
        self.ports = {usual: free_port() for usual in (80, 443, 6379, 6432, 8001, 8002)}
        self.ports[5432] = self.postgres.port
        self.url = f"https://localhost:{self.ports[443]}"
        self._environment = {
            "PATH": f"{root}/usr/local/bin",
            "HOME": str(self.home),
            # The dependencies are borrowed, so pip needs no index. The checkout is not on it.
            "PYTHONPATH": f"{Path(guard.__file__).parent}:{sysconfig.get_path('purelib')}",
            "PIP_NO_INDEX": "1",
            "SSL_CERT_FILE": str(self.home / "fullchain.pem"),
            "PGHOST": "127.0.0.1",
            "PGPORT": str(self.postgres.port),
            "STEAM_API_URL": steam_url,
            "STEAM_OPENID_URL": TEST_SETTINGS["STEAM_OPENID_URL"],
        }
        packaged = {"nginx": self._nginx, "pgbouncer": self._pgbouncer, "redis": self._redis}
        self.systemd = Systemd(root, self._environment, packaged)

    @contextmanager
    def running(self):
        """As it is once Debian's packages are installed."""
        for name in "nginx", "pgbouncer", "redis-server", "systemd-analyze":
            programs.find(name)
        self._lay_out()
        with self.postgres.running("fsync=on"):
            self.postgres.sql("DROP DATABASE tradepost", "postgres")  # the page makes both
            self.postgres.sql("DROP ROLE tradepost", "postgres")
            (self.postgres.folder / "pg_hba.conf").write_text(PG_HBA)
            self.postgres.sql("SELECT pg_reload_conf()", "postgres")
            try:
                self.systemd.systemctl("start redis pgbouncer")
                yield self
            finally:
                self.systemd.stop_all()

    def type(self, commands):
        """Give what the terminal showed."""
        answers = {r"\[systemctl (.*)\]": self.systemd.systemctl}
        where = {"folder": self.home, "environment": self._environment}
        with manual.Terminal(STAND_INS + self.moved(commands), answers=answers, **where) as shell:
            return shell.finish()

    def moved(self, text):
        text = re.sub(r"(?<![\w/.])/(etc|opt|run|usr|var)/", rf"{self.root}/\1/", text)
        text = re.sub(r"listen \[::\].*", "", text).replace("listen ", "listen 127.0.0.1:")
        ports = "|".join(map(str, self.ports))
        text = re.sub(rf"(?<=[:=@ ])({ports})\b", lambda n: str(self.ports[int(n[0])]), text)
        values = {"https://trade.example.com": self.url, "trade.example.com": "localhost"}
        for placeholder, value in (values | self._own_values).items():
            text = text.replace(placeholder, value)
        return text

    def build_wheel(self, release, more_files=None):
        source = self.root / f"source-{release}"
        for folder in SOURCES:
            shutil.copytree(FILES_DIR / folder, source / folder)
        for path in (source / "deploy").iterdir():
            path.write_text(self.moved(path.read_text()))
        project = (FILES_DIR / "pyproject.toml").read_text()
        project = project.replace(f'version = "{version.current()}"', f'version = "{release}"')
        files = {"pyproject.toml": project, "README.md": "", **(more_files or {})}
        for name, text in files.items():
            (source / name).write_text(text)
        build = sys.executable, "-m", "hatchling", "build", "--target=wheel", "-d", self.home
        subprocess.run(build, cwd=source, check=True, capture_output=True)

    def _lay_out(self):
        for folder in *FOLDERS, "etc/pgbouncer":
            (self.root / folder).mkdir(parents=True)
        tools = {name: programs.find(name) for name in TOOLS} | {"python3": sys.executable}
        for name, path in tools.items():
            (self.root / "usr/local/bin" / name).symlink_to(os.path.realpath(path))
        (self.root / "etc/pgbouncer/pgbouncer.ini").write_text(self.moved(PGBOUNCER))
        (self.root / "etc/pgbouncer/userlist.txt").touch()
        (self.root / "etc/nginx/nginx.conf").write_text(self.moved(NGINX))
        certificate, key = certificates.for_localhost(programs.make_folder(self.home))
        certificate.rename(self.home / "fullchain.pem")
        key.rename(self.home / "privkey.pem")
        shutil.copy(FILES_DIR / "examples/itemdefs.json", self.home)

    def _nginx(self):
        options = "-e", "stderr", "-c", self.root / "etc/nginx/nginx.conf"
        return self._listening(443, "nginx", *options, may_be_root=True)  # it drops root by itself

    def _pgbouncer(self):
        return self._listening(6432, "pgbouncer", self.root / "etc/pgbouncer/pgbouncer.ini")

    def _redis(self):
        options = "--bind", "127.0.0.1", "--port", self.ports[6379], "--save", ""
        return self._listening(6379, "redis-server", *options)

    def _listening(self, port, name, *arguments, **options):
        log = self.root / f"var/log/{name}.log"
        return programs.listening(self.ports[port], name, *arguments, log=log, **options)
