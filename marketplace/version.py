"""Which release this is. `pyproject.toml` is the one place that says so."""

import tomllib
from functools import cache
from importlib import metadata

from marketplace import environment


@cache
def current() -> str:
    if not environment.IS_CHECKOUT:
        return metadata.version("tradepost")
    with (environment.FILES_DIR / "pyproject.toml").open("rb") as file:
        return tomllib.load(file)["project"]["version"]
