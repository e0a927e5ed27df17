"""`./run drill`: this folder's tests, at full length and with their reports shown."""

import os
import sys
from pathlib import Path

import pytest

os.environ["TRADEPOST_LONG_DRILLS"] = "1"
sys.exit(pytest.main([str(Path(__file__).parent), "--capture=no", "--verbose", *sys.argv[1:]]))
