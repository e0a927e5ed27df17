"""The players' pages."""

from marketplace import environment
from marketplace.settings.servers import DEMO, PORT

SITE_NAME = environment.text("SITE_NAME") or "Tradepost"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.FILES_DIR / "templates"],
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

STATIC_URL = "/static/"
STATICFILES_DIRS = [environment.FILES_DIR / "static"]
# Files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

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
