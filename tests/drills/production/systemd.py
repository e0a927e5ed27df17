"""Does what `systemctl` would, with processes of the test's own. The real one is never called."""

import re
import shlex
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

from tests.support import waiting
from tests.support.servers import programs


class Systemd:
    def __init__(self, root, environment, packaged):
        """`packaged` maps the name of each of Debian's services to a context that runs it."""
        self._root, self._environment, self._packaged = root, environment, packaged
        self._units = root / "etc/systemd/system"
        self._running = {}

    def systemctl(self, command):
        verb, *names = command.replace("enable --now", "start").split()
        assert verb in ("daemon-reload", "start", "stop", "restart"), command
        if verb == "daemon-reload":
            self._verify()
        for name in names:
            if verb != "start" and name in self._running:
                self._running.pop(name).close()
            if verb != "stop":
                self._start(name)
        return ""

    def stop_all(self):
        with ExitStack() as stack:
            for service in self._running.values():
                stack.push(service)

    def _verify(self):
        command = [programs.find("systemd-analyze"), "verify", "--man=no", *self._units.iterdir()]
        done = subprocess.run(command, capture_output=True, text=True)
        # A setting that it does not know is only a warning.
        assert done.returncode == 0 and "tradepost" not in done.stderr, done.stderr

    def _start(self, name):
        assert name not in self._running
        service = self._running[name] = ExitStack()
        if name in self._packaged:
            service.enter_context(self._packaged[name]())
        else:
            self._start_unit(name, service)

    def _start_unit(self, name, service):
        template, at, instance = name.partition("@")
        text = (self._units / f"{template}{at}.service").read_text().replace("%i", instance)
        unit = assignments(text)
        assert unit["Type"] == "notify"
        settings = assignments(unit["Environment"])
        settings |= assignments(Path(unit["EnvironmentFile"]).read_text())
        # Under ProtectSystem=strict, it could write nowhere else.
        assert settings["TRADEPOST_DATA_DIR"] == f"{self._root}/run/{unit['RuntimeDirectory']}"

        address, log = self._root / f"run/{name}.notify", self._root / f"var/log/{name}.log"
        address.unlink(missing_ok=True)
        notices = service.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        notices.bind(str(address))
        notices.setblocking(False)
        output = service.enter_context(log.open("a"))
        process = subprocess.Popen(
            shlex.split(unit["ExecStart"]),
            env=self._environment | settings | {"NOTIFY_SOCKET": str(address)},
            cwd="/",
            stdout=output,
            stderr=output,
        )
        service.callback(process.wait, 60)
        service.callback(process.terminate)
        waiting.until(lambda: process.poll() is not None or _is_ready(notices), 180)
        assert process.poll() is None, log.read_text()


def assignments(text):
    return dict(re.findall(r"^(\w+)=(.*)$", text, re.M))


def _is_ready(notices):
    try:
        return notices.recv(64) == b"READY=1"
    except BlockingIOError:
        return False
