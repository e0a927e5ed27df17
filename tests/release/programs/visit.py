"""What the callers ask of a stored database: the same of each release and of today's code."""

import re

import cast
import stage
import story
from callers import code_of
from cast import BUYER, CRAFTER, DEBTOR, HAT, ORE, SELLER, SHOPPER
from django.urls import resolve
from stage import game, steam

from economy.callbacks.models import CallbackLog
from economy.callbacks.urls import METHODS
from economy.game_api.directory import INTERFACES
from economy.ledger.models import Asset, Case, Claim, Kind, Posting
from economy.store.models import Order
from marketplace.demo.stand_in import payments
from marketplace.demo.stand_in.models import Txn
from marketplace.support.models import ApprovalRequest
from offers.api.urls import ROUTES
from offers.models import Listing, Offer

OWN_PAGES = ("inventory/", "offers/", "offers/sent/", "buy-orders/", "wallet/")
OWN_PAGES += ("wallet/statement.csv", "notifications/", "api-keys/")
SITE_PAGES = ("", "store/", f"market/{HAT}", *(f"my/{each}" for each in OWN_PAGES))


def _key_by_name(node):
    """In the directory of methods, a new entry may stand before an old one."""
    for field in {"interfaces", "methods", "parameters"} & node.keys():
        node[field] = {each["name"]: _key_by_name(each) for each in node[field]}
    return node


class Visit:
    def __init__(self, held):
        self.held = held
        self.answers = {}
        self.shapes = {}  # answers whose fields must stay, though their values may differ
        self._paths = set()

    def ask(self, about, request, *, exact=True, must_succeed=True):
        answer = stage.send(request)
        assert not must_succeed or stage.has_succeeded(answer), (request, answer)
        kept = self.answers if exact else self.shapes
        kept[f"{request['verb']} {request['path']} ({about})"] = answer
        self._paths.add(request["path"])
        return answer.get("body")

    def bot(self, steamid, verb, path, **fields):
        return stage.bot(self.held["tokens"][str(steamid)], verb, path, **fields)

    def session(self, who):
        return self.held["sessions"][str(who)]

    def never_called(self):
        """The methods and routes of the three APIs whose replies nothing here would miss."""
        views = [getattr(resolve(path).func, "cls", None) for path in self._paths]
        routes = {view.route.name for view in views if hasattr(view, "route")}
        words = {word for path in self._paths for word in path.split("/")}
        methods = [*METHODS, *(each for listed in INTERFACES.values() for each in listed)]
        return [each.name for each in (*ROUTES, *methods) if each.name not in routes | words]

    def repeat(self):
        for number, request in enumerate(self.held["keyed"]):
            self.ask(f"repeat {number}", request, must_succeed=False)

    def read(self):
        for steamid in cast.PLAYERS:
            self._read_as_steam(steamid)
            self._read_as_bot(steamid)
            self.ask(steamid, game("GetInventory", steamid=steamid))
            self.ask(steamid, game("GetQuantity", steamid=steamid, itemdefid=[HAT, ORE]))
        self.ask("all", game("GetItemDefs"))
        self.ask("all", game("GetPriceSheet"))
        self.ask("all", steam("GetAssetPrices", language="en"))
        directory = game("GetSupportedAPIList", interface="ISteamWebAPIUtil")
        _key_by_name(self.ask("all", directory, exact=False)["apilist"])
        self.ask("all", stage.page(None, "/healthz"), exact=False)
        for pk in Asset.objects.values_list("pk", flat=True):
            self.ask(pk, steam("SupportGetAssetHistory", assetid=pk))
            self.ask(pk, steam("GetAssetClass", asset_count=1, asset0=pk))
        for pk, steamid in Order.objects.values_list("pk", "player"):
            request = steam("QueryRefundAllowed", orderid=pk, steamid=steamid, language="en")
            self.ask(pk, request, must_succeed=False)
        self._read_pages()

    def _read_as_steam(self, steamid):
        self.ask(steamid, steam("GetContexts", steamid=steamid, commands=1))
        self.ask(steamid, steam("GetExportedAssets", steamid=steamid))
        self.ask(steamid, steam("GetUserHistory", steamid=steamid, starttime=0, endtime=2**32 - 1))
        contents = self.ask(steamid, steam("GetContextContents", steamid=steamid))
        for asset in contents["result"]["assets"]:
            pairs = {
                f"class_{part}{number}": pair[part]
                for number, pair in enumerate(asset["class"])
                for part in ("name", "value")
            }
            count = len(asset["class"])
            self.ask(asset["id"], steam("GetAssetClassInfo", class_count=count, **pairs))

    def _read_as_bot(self, steamid):
        """A refusal is an answer too: the frozen player's token must stay dead."""
        listing = Listing.objects.filter(asset=self.held["listed"]).latest("pk").pk
        for path in (path for route in ROUTES if route.method == "get" for path in route.paths):
            if path.rstrip("/") == "/user/disconnect":  # a GET, but it would end the token
                continue
            if "{item}" in path and steamid != BUYER:
                continue
            for item in (HAT, ORE) if "{item}" in path else [None]:
                values = {"item": item, "userid": SELLER, "backpackid": listing}
                if set(re.findall(r"{(\w+)}", path)) <= set(values):
                    request = self.bot(steamid, "GET", path.format(**values), items=f"{HAT},{ORE}")
                    self.ask(steamid, request, must_succeed=False)
        key = self.held["api_keys"][str(steamid)]
        login = stage.bot("", "POST", "/user/login", apiKey=key)
        self.ask(steamid, login, exact=False, must_succeed=steamid != cast.FROZEN)

    def _read_pages(self):
        for steamid in BUYER, SHOPPER, DEBTOR:
            for path in SITE_PAGES:
                self.ask(steamid, stage.page(self.session(steamid), f"/{path}"))
        self.ask("signed out", stage.page(self.session(cast.FROZEN), "/my/wallet/"))
        one_of_each_kind = Posting.objects.order_by("kind", "pk").distinct("kind")
        records = {
            "players": cast.PLAYERS,
            "postings": [each.pk for each in one_of_each_kind],
            "assets": Asset.objects.filter(is_copy=True).values_list("pk", flat=True),
            "cases": Case.objects.values_list("pk", flat=True),
            "requests": ApprovalRequest.objects.values_list("pk", flat=True),
            "orders": Order.objects.values_list("pk", flat=True),
            "offers": Offer.objects.values_list("pk", flat=True),
            "calls": [CallbackLog.objects.earliest("pk").pk],
        }
        for path in ["", *(f"{name}/{pk}/" for name, pks in records.items() for pk in pks)]:
            self.ask("desk", stage.page(self.session("supervisor"), f"/admin/{path}"))
        bearer = {"Authorization": f"Bearer {stage.METRICS_TOKEN}"}
        metrics = stage.browser().get("/metrics", headers=bearer).content.decode()
        self.answers["metrics"] = dict(re.findall(r"# TYPE (tradepost_\w+) (\w+)", metrics))

    def carry_on(self):
        """Finish what was left open, and see what each player ends up with."""
        held, ore = self.held, self.held["listed"]
        self.ask("open", self.bot(SELLER, "POST", "/offers/accept", id=held["offer"]))
        self.ask("open", stage.trade("TradeSetOwned", BUYER, 6, assetid=held["escrowed"]))
        claimed = Claim.objects.earliest("pk").asset_id
        self.ask("claimed", stage.trade("TradeSetOwned", DEBTOR, 7, assetid=claimed))
        payments.decide(Txn.objects.get(orderid=held["order"]), is_approved=True)
        self.ask("open", steam("FinalizeWebAssetTransaction", steamid=SHOPPER, txnid=held["order"]))
        for steamid, path, fields in (
            (BUYER, f"/market/listings/{ore}/buy", {"price": "0.30", "quantity": 2}),
            (SHOPPER, f"/market/listings/{ore}/buy", {"price": "0.30", "quantity": 1}),
            (BUYER, f"/market/listings/{ore}/offer", {"price": "0.20"}),
            (CRAFTER, "/my/inventory/unlist", {"asset": ore}),
            (CRAFTER, "/my/inventory/list", {"asset": ore, "price": "0.08", "quantity": 2}),
            (BUYER, f"/market/{ORE}/order/change", {"price": "0.06", "quantity": 4}),
            (BUYER, f"/market/{HAT}/order/cancel", {}),
        ):
            self.ask("open", stage.form(self.session(steamid), path, once="new", **fields))
        self._carry_on_in_support()
        order = {"ipaddress": "203.0.113.7", "currency": "USD", "language": "en", "asset0": ORE}
        self.ask("new", steam("StartWebAssetTransaction", steamid=BUYER, **order), exact=False)
        story.sweep()
        for steamid in cast.PLAYERS:
            self.ask(f"{steamid} at last", game("GetInventory", steamid=steamid))
            self.ask(f"{steamid} at last", steam("GetContextContents", steamid=steamid))
            balance = self.bot(steamid, "GET", "/user/balance")
            self.ask(f"{steamid} at last", balance, must_succeed=False)

    def _carry_on_in_support(self):
        secrets = {"password": stage.STAFF_PASSWORD, "code": code_of("agent")}
        self.ask("agent", stage.form(None, "/admin/login/", username="agent", **secrets))
        approval = {"approve": 1, "key": "new", "reason": "Agreed"}
        path = f"/admin/requests/{self.held['request']}/"
        self.ask("open", stage.form(self.session("supervisor"), path, **approval))
        who = {"steamid": CRAFTER, "actorid": 7}
        sword = Asset.objects.held_by(CRAFTER).get(itemdef=cast.SWORD).pk
        self.ask("new", steam("ContextCommand", **who, command="Delete Item", assetid=sword))
        hat = Asset.objects.held_by(CRAFTER).filter(itemdef=HAT).latest("pk")
        promo = Posting.objects.filter(kind=Kind.PROMO).earliest("pk")
        for method, pk in (
            ("HistoryExecuteCommand", hat.posting_id),
            ("HistoryExecuteCommands", promo.pk),
        ):
            undo = who | {"command": "Undo", "arguments": pk}
            preview = self.ask(pk, steam("GetHistoryCommandDetails", **undo), exact=False)
            token = preview["result"]["actions"][0]["argument"]
            self.ask(pk, steam(method, **undo, command0="Undo", argument0=token), exact=False)
