"""Whom the studio wants told of changes."""

from marketplace import environment
from marketplace.webhooks import addresses as _addresses

WEBHOOK_URLS = _addresses.parse(environment.comma_list("WEBHOOK_URLS"))
WEBHOOK_SECRET = _addresses.parse_secrets(environment.comma_list("WEBHOOK_SECRET"), WEBHOOK_URLS)
