"""The four doors as outsiders reach them: over an httpx client, importing none of the product."""

import json
import re
from base64 import b32decode
from html.parser import HTMLParser

from django_otp.oath import totp

from tests.support.environment import ASSET_SERVER_KEY, INVENTORY_KEY

COMMIT, ROLLBACK = 101, 102


class Doors:
    def __init__(self, client):
        self.client = client

    def game(self, method, **fields):
        """Give the reply, with its rows under `items`."""
        path = f"/IInventoryService/{method}/v1/"
        reply = self._call(method, path, key=INVENTORY_KEY, **fields)["response"]
        return reply | {"items": json.loads(reply.get("item_json", "[]"))}

    def grant(self, steamid, itemdefid, quantity=1, **fields):
        wanted = {"itemdefid[0]": itemdefid, "itemquantity[0]": quantity}
        return self.game("AddItem", steamid=steamid, **wanted, **fields)

    def steam(self, method, **fields):
        path = f"/assetapi/{method}/v0001"
        return self._call(method, path, key=ASSET_SERVER_KEY, contextid=2, **fields)["result"]

    def trade(self, method, owner, assetid, reference, *, amount=1, action=COMMIT):
        audit = {"audit_action": action, "audit_reference": reference, "trade_start_time": 1}
        return self.steam(method, owner=owner, assetid=assetid, amount=amount, **audit)

    def log_in(self, api_key):
        return self.client.post("/user/login", json={"apiKey": api_key}).json()["content"]["jwt"]

    def read(self, token, path, **query):
        reply = self.client.get(path, params=query, headers={"Authorization": f"Bearer {token}"})
        return reply.raise_for_status().json()["content"]

    def write(self, token, path, *, once=None, **body):
        headers = {"Authorization": f"Bearer {token}"} | ({"Idempotency-Key": once} if once else {})
        return _answered(self.client.post(path, json=body, headers=headers)).json()

    def enrol_staff(self, username, password):
        """A first sign-in at the support desk, with the code that an authenticator would show."""
        self.send_form(self.open_form("/admin/login/"), username=username, password=password)
        self._set_up_authenticator()

    def accept_invitation(self, printed, password):
        """Follow the link that `invite_staff` printed."""
        link = re.search(r"/admin/invitation/\S+", printed)[0]
        assert self.send_form(self.open_form(link), password=password, password_again=password)
        self._set_up_authenticator()

    def _set_up_authenticator(self):
        page = self.client.get("/admin/enrol/").text
        secret = re.search(r"[A-Z2-7]{32}", page.replace(" ", ""))[0]
        assert self.send_form(self.open_form("/admin/enrol/"), code=f"{totp(b32decode(secret)):06}")

    def open_form(self, path):
        """The page's address and its hidden fields, as a browser would hold them."""
        fields = _HiddenFields()
        fields.feed(_answered(self.client.get(path)).text)
        return path, fields.values

    def send_form(self, form, **typed):
        """Say whether it was accepted."""
        path, hidden = form
        return _answered(self.client.post(path, data=hidden | typed)).is_redirect

    def _call(self, method, path, **fields):
        fields["appid"] = 480
        if method.startswith("Get"):
            return self.client.get(path, params=fields).raise_for_status().json()
        return _answered(self.client.post(path, data=fields)).json()


def _answered(reply):
    is_paused = reply.status_code == 503 and "is paused" in reply.text
    return reply.raise_for_status() if reply.is_server_error and not is_paused else reply


class _HiddenFields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}

    def handle_starttag(self, tag, attributes):
        field = dict(attributes)
        if tag == "input" and field.get("type") == "hidden":
            self.values[field["name"]] = field.get("value") or ""
