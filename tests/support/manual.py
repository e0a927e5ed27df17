"""Takes commands from the docs, and types them into a terminal as a reader would."""

import os
import pty
import re
import select
import shutil
import signal
import subprocess
from contextlib import suppress

from marketplace.environment import FILES_DIR

PATIENCE_SECONDS = 180


def commands_by_heading(page):
    """The `sh` blocks under each heading that has any."""
    found, heading = {}, None
    parts = r"^#+ ([^\n]+)$|^```(\w*)\n(.*?)^```$"
    for title, language, block in re.findall(parts, (FILES_DIR / page).read_text(), re.M | re.S):
        heading = title or heading
        if language == "sh":
            found.setdefault(heading, []).append(block)
    return found


class Terminal:
    """Runs a script, which stops at its first failure.

    `answers` maps a prompt's pattern to a function of its groups, which gives what to type.
    """

    def __init__(self, script, *, folder, environment, answers):
        self.shown, self._answers = "", answers
        self._keyboard, screen = pty.openpty()
        self._shell = subprocess.Popen(
            [shutil.which("bash"), "-euo", "pipefail", "-c", script],
            **dict.fromkeys(("stdin", "stdout", "stderr"), screen),
            cwd=folder,
            env=environment,
            start_new_session=True,
        )
        os.close(screen)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._shell.poll() is None:
            os.killpg(self._shell.pid, signal.SIGINT)  # Ctrl-C
        self._shell.wait(60)
        os.close(self._keyboard)

    def wait_for(self, text):
        while text not in self.shown:
            assert self._read(), self.shown

    def finish(self):
        """Give all that it showed."""
        while self._read():
            pass
        assert self._shell.wait() == 0, self.shown
        return self.shown

    def _read(self):
        assert select.select([self._keyboard], [], [], PATIENCE_SECONDS)[0], self.shown
        more = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            more = os.read(self._keyboard, 65536)
        self.shown += more.decode(errors="replace").replace("\r", "")
        for prompt, answer in self._answers.items():
            if more and (asked := re.search(f"{prompt}\\Z", self.shown)):
                os.write(self._keyboard, f"{answer(*asked.groups())}\n".encode())
        return bool(more)
