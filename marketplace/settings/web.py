"""Django itself."""

from urllib.parse import urlsplit

from marketplace import environment
from marketplace.settings.servers import SITE_URL

SECRET_KEY = environment.secret_key()
ROOT_URLCONF = "marketplace.urls"
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
TIME_ZONE = "UTC"
LANGUAGE_CODE = "en"
# The market keeps an order of its items for each of these.
LANGUAGES = [("en", "English"), ("de", "Deutsch"), ("zh-hans", "简体中文")]
LANGUAGE_COOKIE_NAME = "language"

INSTALLED_APPS = [
    "economy.base",
    "economy.steam",
    "economy.events",
    "economy.players",
    "economy.game_clients",
    "economy.catalog",
    "economy.ledger",
    "economy.ledger.debt_limit",
    "economy.pauses",
    "economy.inventory",
    "economy.drops",
    "economy.store",
    "economy.moving_in",
    "economy.callbacks",
    "offers",
    "offers.cart",
    "offers.feed",
    "offers.search",
    "offers.blocks",
    "offers.counters",
    "offers.least_prices",
    "offers.statistics",
    "offers.watchlist",
    "marketplace",
    "marketplace.branding",
    "marketplace.invitations",
    "marketplace.privacy",
    "marketplace.reports",
    "marketplace.site",
    "marketplace.recalls",
    "marketplace.webhooks",
    "marketplace.support",
    "marketplace.demo",
    "marketplace.demo.stand_in",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.sitemaps",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]

MIDDLEWARE = [
    "marketplace.operations.proxies.trust_configured_proxies",
    "marketplace.operations.requests.observe",
    "marketplace.routing.skip_browser_middleware",
    "marketplace.site.page_cache.visitors.serve_visitors",
    "django.middleware.security.SecurityMiddleware",
    "marketplace.operations.static_files.Middleware",
    "marketplace.site.locales.readers.speak_their_language",
    "csp.middleware.CSPMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "marketplace.site.terms.gate.TermsGate",
    "axes.middleware.AxesMiddleware",
]
