"""A loopback server that answers IInventoryService as Valve is reported to, faults included."""

import json
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from economy.steam import web_api

KEY = "test-publisher-key"


def row(itemid, itemdefid=1, quantity=1, **fields):
    """An item as in Valve's examples."""
    return {
        "accountid": "148618792083651397",
        "itemid": str(itemid),
        "Timestamp": "",
        "originalitemid": str(itemid),
        "itemdefid": str(itemdefid),
        "appid": 480,
        "quantity": quantity,
        "state": "",
        "origin": "external",
        "acquired": "20140912T195537Z",
        **fields,
    }


def reply(*rows, name="item_json"):
    return {"response": {name: json.dumps(rows)}}


class Valve(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.itemdefs = []
        self.inventories = defaultdict(list)
        self.calls = []  # (method, the fields in input_json, the fields outside it)
        self.scripted = []

    def answer(self, body, *, status=200, headers=None, times=1, steamid=None):
        """Script the next answers, to anyone or about one player."""
        self.scripted += [(steamid, (status, headers or {}, body))] * times

    def respond(self, method, fields):
        steamid = int(fields.get("steamid", 0))
        for index, (about, answer) in enumerate(self.scripted):
            if about in (None, steamid):
                del self.scripted[index]
                return answer
        if method == "GetItemDefs":
            return 200, {}, reply(*self.itemdefs, name="itemdef_json")
        return 200, {}, reply(*self.inventories[steamid])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        outside = dict(parse_qsl(address.query or form))
        method, fields = address.path.split("/")[2], json.loads(outside.pop("input_json"))
        self.server.calls.append((method, fields, outside))
        status, headers, body = 403, {}, b"<html>Forbidden</html>"
        if self.headers["x-webapi-key"] == KEY:
            status, headers, body = self.server.respond(method, fields)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def do_POST(self):
        self.do_GET()

    def log_message(self, *args):
        pass


@pytest.fixture
def valve(monkeypatch):
    monkeypatch.setattr(web_api, "RETRY_PAUSES_SECONDS", (0, 0))
    with Valve() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
