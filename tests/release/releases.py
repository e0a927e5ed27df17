"""The releases that today's code keeps faith with, and a way to run a program on one's code."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.environment import OPERATOR_SETTINGS, TEST_SETTINGS

RELEASES = {
    "0.1.0": "609ae3ec8d0804fef76bf4524e0dd47e791b02c5",
}

TODAY = Path(__file__).resolve().parents[2]
PROGRAMS = Path(__file__).parent / "programs"


class HistoryMissing(Exception):
    pass


def unpack(version, folder):
    """Put the release's files in a new folder, and return it."""
    commit = RELEASES[version]
    try:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=TODAY, capture_output=True, check=True
        )
    except (FileNotFoundError, subprocess.CalledProcessError):
        raise HistoryMissing(
            f"Release {version} is commit {commit[:7]}, which git cannot find here. "
            "Use a full clone, or run `git fetch --unshallow`."
        ) from None
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def run(program, *arguments, code, data_dir):
    """Run one of `programs/` with the product in the folder `code`. Return the JSON it writes."""
    environment = {name: each for name, each in os.environ.items() if name not in OPERATOR_SETTINGS}
    environment |= TEST_SETTINGS | {
        "DJANGO_SETTINGS_MODULE": "marketplace.settings",
        "TRADEPOST_DATA_DIR": str(data_dir),
        "PYTHONPATH": os.pathsep.join(filter(None, [str(code), os.environ.get("PYTHONPATH")])),
    }
    with tempfile.NamedTemporaryFile("r") as output:
        command = [sys.executable, PROGRAMS / f"{program}.py", output.name, *arguments]
        done = subprocess.run(
            command, cwd=code, env=environment, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, f"{program}.py failed on {code}:\n{done.stderr[-6000:]}"
        return json.load(output)
