import os

import pytest

from tests.release.conftest import unpack  # noqa: F401 - a fixture

pytest.register_assert_rewrite("tests.drills.model")


@pytest.fixture
def is_long():
    """`./run drill` runs these tests at full length."""
    return bool(os.environ.get("TRADEPOST_LONG_DRILLS"))


@pytest.fixture
def _only_in_drills_and_ci(is_long):
    if not is_long and not os.environ.get("TRADEPOST_REQUIRE_SERVERS"):
        pytest.skip("It takes long, so it is left to `./run drill` and .ci/run")
