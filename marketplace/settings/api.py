"""The trading API."""

from marketplace import environment
from marketplace.settings.site import SITE_NAME

API_RATE_LIMIT = environment.rate("API_RATE_LIMIT", "600/min")

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "offers.api.schema.RouteSchema"}

SPECTACULAR_SETTINGS = {
    "TITLE": f"{SITE_NAME} trading API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Make an API key on the site, exchange it for a token at `/user/login`, and send that as "
        "`Authorization: Bearer`.\n\n"
        "Money is whole US cents and times are Unix seconds. Steam ids and asset ids are strings. "
        "A body is JSON or a form, of at most 1 MiB, nested at most 8 levels deep. "
        "A failure has a stable code in `X-Error-Code`."
    ),
    "APPEND_COMPONENTS": {
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer", "bearerFormat": "JWT"}}
    },
    "PREPROCESSING_HOOKS": ["offers.api.schema.drop_final_slashes"],
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
