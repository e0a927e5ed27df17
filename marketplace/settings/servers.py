"""Where things are: this site, its database and its broker."""

from urllib.parse import unquote, urlsplit

import environ

from economy.base import pipelining
from marketplace import environment
from marketplace.local import postgres, valkey

DATA_DIR = environment.data_dir()
# `serve --demo` sets this for the processes that it starts.
DEMO = environment.flag("TRADEPOST_DEMO")
PORT = environment.number("PORT", environment.DEFAULT_PORT, least=1, most=65535)
SITE_URL = environment.url("SITE_URL", f"http://127.0.0.1:{PORT}").rstrip("/")
IS_PRODUCTION = SITE_URL.startswith("https://")
if urlsplit(SITE_URL).path:
    raise environment.CannotStart("SITE_URL must have no path, like https://trade.example.com")

LOCK_TIMEOUT_SECONDS = 5
DATABASE_URL = environment.url("DATABASE_URL", schemes=("postgres", "postgresql"))
_database = (
    environ.Env.db_url_config(DATABASE_URL)
    if DATABASE_URL
    else postgres.database_settings(DATA_DIR)
)
# A socket folder is written as a percent-encoded host, which django-environ leaves encoded.
_database["HOST"] = unquote(_database["HOST"])
_options = {"connect_timeout": 5, **_database.get("OPTIONS", {})}
_options["options"] = f"-c lock_timeout={LOCK_TIMEOUT_SECONDS}s {_options.get('options', '')}"
_options |= {"connection_factory": pipelining.Connection, "cursor_factory": pipelining.Cursor}
DATABASES = {
    "default": {
        **_database,
        "ENGINE": "django.db.backends.postgresql",
        "CONN_MAX_AGE": None,
        "OPTIONS": _options,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

OUTSIDE_REDIS_URL = environment.url("REDIS_URL", schemes=("redis", "rediss", "unix"))
REDIS_URL = OUTSIDE_REDIS_URL or valkey.url(DATA_DIR)
