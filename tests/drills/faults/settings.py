"""The shipped settings, with the Steam stand-in served beside the product, as the demo does."""

import os

from marketplace.settings import *  # noqa: F403

ROOT_URLCONF = "tests.support.steam_urls"
STEAM_PUBLISHER_KEY = "stand-in"
STEAM_API_URL = os.environ.get("DRILL_STEAM_URL", SITE_URL) + "/stand-in"  # noqa: F405
