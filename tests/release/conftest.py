import os

import pytest

from tests.release import releases


@pytest.fixture(scope="session")
def unpack():
    """`releases.unpack`, which skips the test where there is no history, except in .ci/run."""

    def unpack_(version, folder):
        try:
            return releases.unpack(version, folder)
        except releases.HistoryMissing as missing:
            stop = pytest.fail if os.environ.get("TRADEPOST_REQUIRE_HISTORY") else pytest.skip
            stop(str(missing))

    return unpack_
