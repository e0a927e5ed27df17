import shutil
import tempfile
from pathlib import Path

import pytest

from tests.support.processes import Installation


@pytest.fixture
def workspace():
    """Not `tmp_path`: pytest closes its parent to others, and as root the database is another."""
    folder = Path(tempfile.mkdtemp(prefix="tradepost-test-"))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def installation(workspace):
    return Installation(workspace / "data")
