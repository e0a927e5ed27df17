"""Calls IInventoryService as a game server does."""

import json

from django.test import Client

from economy.game_api.directory import INTERFACES
from economy.ledger.models import Asset, IdempotencyRecord, Posting
from tests.support.environment import INVENTORY_KEY
from tests.support.make import ALICE

VERBS = {method.name: method.verb for method in INTERFACES["IInventoryService"]}
CLIENT = Client()  # each new one loads the middleware again, which lists every static file


def path(method):
    return f"/IInventoryService/{method}/v1/"


def send(method, *, key=INVENTORY_KEY, format="json", **fields):
    """The fields go in `input_json`, about Alice unless they say otherwise. None leaves one out."""
    fields = {"appid": 480, "steamid": ALICE} | fields
    given = {name: value for name, value in fields.items() if value is not None}
    form = {"key": key, "format": format, "input_json": json.dumps(given)}
    return (CLIENT.get if VERBS[method] == "GET" else CLIENT.post)(path(method), form)


def answer_of(response):
    answer = response.json()["response"]
    assert (response.status_code, response["x-eresult"]) == (200, "1"), answer
    assert answer["success"] is True
    return answer


def rows_of(response):
    return json.loads(answer_of(response)["item_json"])


def items(method, **fields):
    """The rows of a call that must succeed."""
    return rows_of(send(method, **fields))


def stacks(rows):
    return [(int(row["itemdefid"]), row["quantity"]) for row in rows]


def books():
    """Equal before and after a call that changed nothing."""
    assets = list(Asset.objects.order_by("pk").values())
    return assets, Posting.objects.count(), IdempotencyRecord.objects.count()


def refusal_of(response):
    """Check the envelope, and give the status, the EResult and the code."""
    answer = response.json()["response"]
    assert (answer["success"], answer["item_json"]) == (False, "[]"), answer
    assert answer["error"] and response["x-error_message"]
    return response.status_code, int(response["x-eresult"]), answer["error_code"]


def refused(method, **fields):
    """As `refusal_of`, for a call that must also change nothing."""
    before = books()
    refusal = refusal_of(send(method, **fields))
    assert books() == before
    return refusal
