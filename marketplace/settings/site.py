"""The players' pages."""

import os
from pathlib import Path

from marketplace import environment
from marketplace.settings.servers import DEMO, PORT

SITE_NAME = environment.text("SITE_NAME") or "Tradepost"

_branding = os.path.expanduser(environment.text("BRANDING_DIR"))  # noqa: PTH111 (never raises)
BRANDING_DIR = Path(_branding).resolve() if _branding else None
if BRANDING_DIR and not (os.access(BRANDING_DIR, os.R_OK | os.X_OK) and BRANDING_DIR.is_dir()):
    raise environment.CannotStart(f"BRANDING_DIR must be a readable folder, not {_branding!r}")


def _studios(name: str) -> list[Path]:
    """Goes before our folder of that name, so that its files win."""
    return [BRANDING_DIR / name] if BRANDING_DIR and (BRANDING_DIR / name).is_dir() else []


LOCALE_PATHS = [*_studios("locale"), Path(__file__).parent.parent / "locale"]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [*_studios("templates"), environment.FILES_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

PAGE_CACHE = environment.choice("PAGE_CACHE", "on", ("on", "off")) == "on"

SESSION_ENGINE = "marketplace.site.sign_in.session_store"

STATIC_URL = "/static/"
STATICFILES_DIRS = [*_studios("static"), environment.FILES_DIR / "static"]
# Files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
STORAGES = {"staticfiles": {"BACKEND": "marketplace.operations.static_files.Storage"}}

# Valve's schema has a studio host its icons wherever it likes.
_icon_origins = environment.comma_list("ICON_ORIGINS") or ["https:"]
# A browser holds a form's redirects to `form-action` too, and paying leads to Steam.
_checkout_origins = (
    [f"http://{host}:{PORT}" for host in ("127.0.0.1", "localhost")]
    if DEMO
    else ["https://*.steampowered.com", "https://steamcommunity.com"]
)
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", *_icon_origins],
        "form-action": ["'self'", *_checkout_origins],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}
