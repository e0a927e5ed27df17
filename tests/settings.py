"""The shipped settings, on servers of the suite's own, whatever the environment says."""

import atexit
import os
import shutil
import tempfile

from tests.support.environment import OPERATOR_SETTINGS, TEST_SETTINGS

for name in OPERATOR_SETTINGS:
    os.environ.pop(name, None)
os.environ.update(TEST_SETTINGS, TRADEPOST_DATA_DIR=tempfile.mkdtemp(prefix="tradepost-test-"))
atexit.register(shutil.rmtree, os.environ["TRADEPOST_DATA_DIR"], ignore_errors=True)

from marketplace.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests change rows and the clock behind the events' back. Servers that they start do cache.
PAGE_CACHE = False
# Otherwise every new test client scans the static files.
WHITENOISE_AUTOREFRESH = True
