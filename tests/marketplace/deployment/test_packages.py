"""The product as it is installed, far from the checkout. No package index is needed."""

import re
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

import pytest

from marketplace.environment import FILES_DIR
from tests.support import waiting
from tests.support.environment import ASSET_SERVER_KEY
from tests.support.processes import Installation

OFFLINE = ("--quiet", "--no-index", "--no-build-isolation", "--no-cache-dir")


class Installed(Installation):
    """A virtual environment of its own, which borrows the dependencies of the running one."""

    def __init__(self, home, requirement, data_dir):
        super().__init__(data_dir, WEB_WORKERS="1")
        del self.environment["DJANGO_SETTINGS_MODULE"]
        venv.create(home, symlinks=True)
        self.programs = home / "bin"
        self.packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
        (self.packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        run(self.programs / "python", "-m", "pip", "install", *OFFLINE, requirement)

    def _command_line(self, arguments):
        return [self.programs / "tradepost", *arguments]


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def from_a_wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--no-deps", "-w", folder, FILES_DIR)
    [wheel] = folder.glob("*.whl")
    return f"{wheel}[embedded]"


def from_git(folder):
    """A commit of the files as they are now, so that uncommitted work is tested too."""
    repository = folder / "tradepost.git"
    git = "git", f"--git-dir={repository}", f"--work-tree={FILES_DIR}", "-C", FILES_DIR
    author = "-c", "user.name=Test", "-c", "user.email=test@example.com"
    run("git", "init", "--bare", repository)
    run(*git, "add", "--all")
    run(*git, *author, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot")
    return f"git+{repository.as_uri()}"


@pytest.fixture(scope="module")
def data_dir():
    """Shared, so that the sample game is made once."""
    with tempfile.TemporaryDirectory(prefix="tradepost-test-") as folder:
        yield Path(folder) / "data"


def files_under(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def refusal_in(language, visitor):
    no_order = {"key": ASSET_SERVER_KEY, "appid": 480, "steamid": 1, "txnid": 1}
    path = "/assetapi/FinalizeWebAssetTransaction/v0001"
    return visitor.post(path, data=no_order | {"language": language}).json()["result"][
        "displaytext"
    ]


@pytest.mark.parametrize("source", [from_a_wheel, from_git])
def test_an_installed_copy_serves_the_demo(source, workspace, data_dir, monkeypatch):
    monkeypatch.chdir(workspace)
    installed = Installed(workspace / "venv", source(workspace), data_dir)
    for folder in "templates", "static":
        shipped = installed.packages / "marketplace" / folder
        assert files_under(shipped) == files_under(FILES_DIR / folder)

    with installed.serving("--demo") as visitor:
        for path in "/", "/sign-in/", "/admin/", "/api/docs":
            page = visitor.get(path, follow_redirects=True)
            files = re.findall(r'"(/static/[^"]+)"', page.text)
            assert page.status_code == 200, path
            assert {visitor.get(each).status_code for each in files} == {200}, path
        assert "Gegenstände" in visitor.get("/", headers={"Accept-Language": "de"}).text
        assert len({refusal_in(language, visitor) for language in ("en_US", "de_DE", "zh_CN")}) == 3
        waiting.until(lambda: visitor.get("/healthz").json()["last_sweep"])
