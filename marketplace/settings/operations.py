"""The guards that an https `SITE_URL` turns on, and what the operator watches."""

from marketplace import environment
from marketplace.settings.servers import IS_PRODUCTION

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = IS_PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = IS_PRODUCTION
SECURE_HSTS_SECONDS = 365 * 86400 if IS_PRODUCTION else 0

TRUSTED_PROXIES = environment.networks("TRUSTED_PROXIES")
METRICS_TOKEN = environment.comma_list("METRICS_TOKEN")

_format = environment.choice("LOG_FORMAT", "json" if IS_PRODUCTION else "text", ("json", "text"))
_level = environment.choice(
    "LOG_LEVEL", "info" if IS_PRODUCTION else "warning", ("info", "warning", "error")
)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "marketplace.operations.logs.JsonFormatter"},
        "text": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "filters": {"wrong_host": {"()": "marketplace.operations.hosts.ExplainWrongHost"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _format}},
    "root": {"handlers": ["console"], "level": _level.upper()},
    "loggers": {
        # Django warns of every 4xx, and a refusal is no cause for alarm.
        "django": {"handlers": [], "level": "ERROR"},
        "django.security.DisallowedHost": {"filters": ["wrong_host"]},
        "axes": {"level": "WARNING"},
        "celery": {"level": "WARNING"},
        # At INFO it would log whole URLs.
        "httpx": {"level": "WARNING"},
    },
}
