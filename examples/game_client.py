"""A game with no server: it signs in, earns a drop, opens a crate and lists the prize.

Start the demo with `./run`, then run `python3 examples/game_client.py [URL]`.
It needs nothing but Python. docs/game-clients.md explains each call.
"""

import json
import secrets
import sys
import urllib.request
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode

# From the demo's catalog.
WELCOME_DROP, CRATE, KEY, CRATE_CONTENTS = 901, 601, 603, 801
FALLBACK_PRICE_CENTS = 100

_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Refused(Exception):
    pass


def send(verb: str, url: str, fields: dict[str, Any], token: str = "") -> Any:
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    if verb == "GET":
        request = urllib.request.Request(f"{url}?{urlencode(fields)}", headers=headers)
    else:
        headers["Content-Type"] = "application/json"
        request = urllib.request.Request(url, json.dumps(fields).encode(), headers)
    try:
        with _direct.open(request, timeout=30) as response:
            return json.load(response)
    except HTTPError as error:
        code = error.headers.get("X-Error-Code", error.reason)
        raise Refused(f"{url} answered {error.code}: {code}") from None


class Tradepost:
    def __init__(self, site: str, ticket: str) -> None:
        self.site, self.token = site, ""
        self.token = self.market("POST", "/user/steamLogin", ticket=ticket)["jwt"]

    def market(self, verb: str, path: str, **fields: Any) -> Any:
        return send(verb, self.site + path, fields, self.token)["content"]

    def inventory(self, verb: str, method: str, **fields: Any) -> Any:
        url = f"{self.site}/IInventoryService/{method}/v1/"
        answer = send(verb, url, fields, self.token)["response"]
        if not answer["success"]:
            raise Refused(answer["error"])
        return answer

    def change(self, method: str, **fields: Any) -> list[Any]:
        """Return the items that it touched. A game would retry with the same `requestid`."""
        answer = self.inventory("POST", method, **fields, requestid=secrets.randbits(63))
        return json.loads(answer["item_json"])


def get_ticket(site: str, steamid: int) -> str:
    """A real game calls `SteamUser()->GetAuthTicketForWebApi("tradepost")` instead."""
    fields = {"steamid": steamid, "identity": "tradepost"}
    return send("POST", f"{site}/stand-in/ticket/", fields)["ticket"]


def play(site: str) -> None:
    steamid = 76561199_000_000_000 + secrets.randbelow(10**9)
    tradepost = Tradepost(site, get_ticket(site, steamid))
    print(f"Signed in as {steamid}")
    definitions = json.loads(tradepost.inventory("GET", "GetItemDefs")["itemdef_json"])
    names = {each["itemdefid"]: each["name"] for each in definitions}

    # A game repeats the heartbeat every two minutes. This one drop needs no playtime.
    tradepost.inventory("POST", "SendItemDropHeartbeat")
    dropped = tradepost.change("TriggerItemDrop", itemdefid=WELCOME_DROP)
    print("Found:", ", ".join(names[item["itemdefid"]] for item in dropped))

    itemids = {int(item["itemdefid"]): item["itemid"] for item in dropped}
    touched = tradepost.change(
        "ExchangeItem",
        materialsitemid=[itemids[CRATE], itemids[KEY]],
        materialsquantity=[1, 1],
        outputitemdefid=CRATE_CONTENTS,
    )
    [prize] = (item for item in touched if item["quantity"])
    print("The crate held:", names[prize["itemdefid"]])

    prices = tradepost.market("GET", f"/item/pricing/{prize['itemdefid']}")["pricing"]
    # Above the highest bid, which has this odd name, or the prize would sell at once.
    lowest = (prices["lowest_buy_order"] or 0) + 1
    price = max(prices["suggested_price"] or FALLBACK_PRICE_CENTS, lowest)
    tradepost.market("POST", "/inventory/price", ids=prize["itemid"], price=price)
    print(f"Listed it for {price} cents")

    link = tradepost.inventory("POST", "CreateOverlayLink", next="/my/inventory/")
    print("See it at", link["url"])


if __name__ == "__main__":
    try:
        play(sys.argv[1].rstrip("/") if len(sys.argv) > 1 else "http://127.0.0.1:8000")
    except (Refused, URLError) as failure:
        sys.exit(f"{failure}. Is the demo running there?")
