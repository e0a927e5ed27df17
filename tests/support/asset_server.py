"""Calls the asset server as Steam does."""

from urllib.parse import urlencode

from django.conf import settings
from django.test.client import Client, ClientHandler

from economy.callbacks.urls import METHODS
from tests.support.environment import ASSET_SERVER_KEY

COMMIT, ROLLBACK = 101, 102
_VERBS = {method.name: method.verb for method in METHODS}
_HANDLER = ClientHandler()  # shared, since each new one has WhiteNoise scan the static files


def send(method, **parameters):
    """Return the HTTP response. A parameter that is None is left out."""
    parameters = {"key": ASSET_SERVER_KEY, "appid": settings.STEAM_APP_ID} | parameters
    given = {name: value for name, value in parameters.items() if value is not None}
    form, url = urlencode(given, doseq=True, errors="surrogatepass"), f"/assetapi/{method}/v0001"
    client = Client()
    client.handler = _HANDLER
    if _VERBS[method] == "GET":
        return client.get(f"{url}?{form}")
    return client.post(url, form, "application/x-www-form-urlencoded")


def call(method, **parameters):
    """Return `result`, with the code of a failure added as `code`."""
    response = send(method, **parameters)
    code = response.headers.get("X-Error-Code")
    return response.json()["result"] | ({"code": code} if code else {})


def ok(method, **parameters):
    result = call(method, **parameters)
    assert result["success"] is True, result
    return result


def set_unowned(owner, assetid=None, reference=1, action=COMMIT, **more):
    return call("TradeSetUnowned", **trade_parameters(owner, assetid, reference, action) | more)


def set_owned(owner, assetid=None, reference=1, action=COMMIT, **more):
    return call("TradeSetOwned", **trade_parameters(owner, assetid, reference, action) | more)


def trade(giver, receiver, assetid, reference=1, **more):
    """Both calls of a committed trade. Return the receiver's asset id."""
    unowned = set_unowned(giver, assetid, reference, **more)["new_assetid"]
    return set_owned(receiver, unowned, reference, **more)["new_assetid"]


def trade_parameters(owner, assetid, reference=1, action=COMMIT):
    return {
        "owner": owner,
        "contextid": 2,
        "assetid": assetid,
        "trade_start_time": 1_700_000_000,
        "audit_action": action,
        "audit_reference": reference,
    }
