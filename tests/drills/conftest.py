import os

import pytest

from tests.release.conftest import unpack  # noqa: F401 - a fixture

pytest.register_assert_rewrite("tests.drills.model")


@pytest.fixture
def is_long():
    """`./run drill` runs these tests at full length."""
    return bool(os.environ.get("TRADEPOST_LONG_DRILLS"))
