"""A client shares the trading API's rate limits, which the market registers here."""

from economy.base.errors import Refusal
from economy.base.hooks import Hook


class TooManyRequests(Refusal):
    code = "rate_limited"


# Each is given the route, the Steam id and the reply's headers, and may raise `TooManyRequests`.
client_called: Hook[[str, int, dict[str, str]]] = Hook()
client_asks_steam: Hook[[str, int, dict[str, str]]] = Hook()
