from contextlib import contextmanager

from tests.support.processes import free_port
from tests.support.servers import programs


class Redis:
    """The system's, on a loopback port."""

    def __init__(self, log):
        self.port, self._log = free_port(), log
        self.url = f"redis://127.0.0.1:{self.port}"

    @contextmanager
    def running(self):
        command = "redis-server", "--port", self.port, "--bind", "127.0.0.1", "--save", ""
        with programs.listening(self.port, *command, log=self._log) as self.process:
            yield self
