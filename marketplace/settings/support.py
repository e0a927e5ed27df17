"""The support desk: its limit, its forms and its sign-in."""

from datetime import timedelta

from marketplace import environment
from marketplace.settings.servers import DEMO
from marketplace.settings.site import SITE_NAME

AGENT_DEBT_LIMIT_CENTS = environment.number("AGENT_DEBT_LIMIT_CENTS", 25_000, most=10**15)

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"  # finds forms' templates in templates/

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]

_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]

# Failures are counted in the database, so the lock-out holds with Redis down.
AXES_ENABLED = not DEMO
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=30)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "support/locked_out.html"
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "code"]
# By account alone: behind a proxy all staff share one address, and a guesser has many.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

OTP_TOTP_ISSUER = SITE_NAME
OTP_TOTP_THROTTLE_FACTOR = 0  # a wrong code counts towards the lock-out instead
