"""The product on the path, running in this process, and the callers at its doors.

These programs run on every release and on today's code, so they use only what has been released.
"""

import atexit
import gc
import json
import os
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import django
from django.conf import settings
from django.contrib.messages import get_messages
from django.db import connections
from django.test.client import Client, ClientHandler
from django.test.testcases import LiveServerThread

FORM = "application/x-www-form-urlencoded"
METRICS_TOKEN = "metrics"
STAFF_PASSWORD = "a long and unusual phrase"

os.environ.update(API_RATE_LIMIT="off", METRICS_TOKEN=METRICS_TOKEN, STEAM_PUBLISHER_KEY="stand-in")
atexit.register(gc.freeze)  # for a quicker exit
django.setup()
settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # for speed
_handler = ClientHandler(enforce_csrf_checks=False)


@contextmanager
def running():
    """With its database, and the stand-in for Steam on a port."""
    from marketplace import environment, urls
    from marketplace.demo import urls as demo_urls
    from marketplace.local.postgres import EmbeddedPostgres

    assert Path.cwd() == environment.FILES_DIR, "Some other copy of the product was imported"
    urls.urlpatterns += demo_urls.urlpatterns
    settings.WHITENOISE_AUTOREFRESH = True  # which spares a scan of the static files
    server = LiveServerThread("127.0.0.1", lambda handler: handler)
    server.daemon = True
    with EmbeddedPostgres(settings.DATA_DIR, {"fsync": "off"}).in_use():
        server.start()
        server.is_ready.wait()
        settings.STEAM_API_URL = f"http://127.0.0.1:{server.port}/stand-in"
        settings.STEAM_OPENID_URL = f"{settings.STEAM_API_URL}/openid/login"
        yield
        connections.close_all()


def browser(session=None):
    client = Client(headers={"Host": f"127.0.0.1:{settings.PORT}"})
    client.handler = _handler
    if session:
        client.cookies[settings.SESSION_COOKIE_NAME] = session
    return client


def send(request):
    """Give what a caller can rely on in the reply. A request is plain data, so it can be kept."""
    verb, path, fields = request["verb"], request["path"], request["fields"]
    client, headers = browser(request.get("session")), request.get("headers")
    if verb == "GET":
        response = client.get(path, fields or None, headers=headers)
    elif request.get("is_json"):
        response = client.post(path, fields, "application/json", headers=headers)
    else:
        response = client.post(path, urlencode(fields), FORM, headers=headers)
    answer = {"status": response.status_code, "refusal": response.get("X-Error-Code")}
    answer |= {
        name: response[name] for name in ("Idempotent-Replayed", "X-EResult") if name in response
    }
    if response["Content-Type"].startswith("application/json"):
        return answer | {"body": json.loads(response.content, object_hook=_open_inner_json)}
    if verb == "POST":  # a page's words may change, but not whether it was done, or done already
        answer["messages"] = [each.level_tag for each in get_messages(response.wsgi_request)]
    return answer


def _open_inner_json(fields):
    return {
        name: json.loads(value) if name.endswith("_json") else value
        for name, value in fields.items()
    }


def steam(method, **fields):
    verb = "GET" if method.startswith(("Get", "Query", "SupportGet")) else "POST"
    fields = {"key": settings.STEAM_ASSET_SERVER_KEY[0], "appid": 480, "contextid": 2} | fields
    return {"verb": verb, "path": f"/assetapi/{method}/v0001", "fields": fields}


def trade(method, owner, reference, action=101, **fields):
    audit = {"audit_action": action, "audit_reference": reference, "trade_start_time": 1}
    return steam(method, owner=owner, **audit, **fields)


def game(method, interface="IInventoryService", **fields):
    form = {"key": settings.INVENTORY_API_KEY[0], "input_json": json.dumps({"appid": 480} | fields)}
    verb = "GET" if method.startswith("Get") else "POST"
    return {"verb": verb, "path": f"/{interface}/{method}/v1/", "fields": form}


def bot(token, verb, path, *, key=None, **fields):
    headers = {"Authorization": f"Bearer {token}"} | ({"Idempotency-Key": key} if key else {})
    return {"verb": verb, "path": path, "fields": fields, "headers": headers, "is_json": True}


def page(session, path):
    return {"verb": "GET", "path": path, "fields": {}, "session": session}


def form(session, path, **fields):
    return {"verb": "POST", "path": path, "fields": fields, "session": session}


def has_succeeded(answer):
    if answer["status"] >= 400 or answer["refusal"] or answer.get("X-EResult", "1") != "1":
        return False
    # A form that is turned down is shown again, or leaves an error for the next page.
    return "messages" not in answer or (
        answer["status"] == 302 and "error" not in answer["messages"]
    )
