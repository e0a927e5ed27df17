"""The shipped settings, and one more route to measure against."""

from marketplace.settings import *  # noqa: F403

ROOT_URLCONF = "tests.benchmarks.urls"
