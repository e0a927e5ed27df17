"""The trading API."""

from marketplace import environment

API_RATE_LIMIT = environment.rate("API_RATE_LIMIT", "600/min")
