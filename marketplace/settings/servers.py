"""Where things are: this site, its database and its broker."""

from urllib.parse import unquote, urlsplit

import environ

from economy.base import pipelining
from economy.base.database import timeouts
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

WEB_THREADS = environment.number("WEB_THREADS", 4, least=2, most=256)
LOCK_TIMEOUT_SECONDS = timeouts.LOCK_SECONDS
STATEMENT_SECONDS = environment.number("STATEMENT_SECONDS", 8, least=1)
DATABASE_POOLING = environment.choice("DATABASE_POOLING", "session", ("session", "transaction"))
DATABASE_URL = environment.url("DATABASE_URL", schemes=("postgres", "postgresql"))
_database = (
    environ.Env.db_url_config(environment.with_first_host(DATABASE_URL))
    if DATABASE_URL
    else postgres.database_settings(DATA_DIR)
)
# A socket folder is written as a percent-encoded host, which django-environ leaves encoded.
_database["HOST"] = unquote(_database["HOST"])
if len(_hosts := environment.hosts_of(DATABASE_URL)) > 1:
    _database["HOST"] = ",".join(unquote(host) for host, _ in _hosts)
    _database["PORT"] = ",".join(str(port or "") for _, port in _hosts)
_options = {"connect_timeout": 3, **_database.get("OPTIONS", {})}
if len(_hosts) > 1:
    _options.setdefault("target_session_attrs", "read-write")
_options |= {"connection_factory": pipelining.Connection, "cursor_factory": pipelining.Cursor}
DATABASES = {
    "default": {
        **_database,
        "ENGINE": "economy.base.database",
        "POOLING": DATABASE_POOLING,
        "DISABLE_SERVER_SIDE_CURSORS": DATABASE_POOLING == "transaction",
        "CONN_MAX_AGE": None,
        "OPTIONS": _options,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

OUTSIDE_REDIS_URL = environment.url("REDIS_URL", schemes=("redis", "rediss", "unix"))
REDIS_URL = environment.with_verified_tls(OUTSIDE_REDIS_URL) or valkey.url(DATA_DIR)
