"""Players and staff who sign in, and whose keyed requests are kept to be sent again."""

from itertools import count
from urllib.parse import parse_qs, urlsplit

import stage
from django.contrib.auth.models import Group, User
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from economy.players import api_keys
from marketplace.demo.stand_in import provider


class Callers:
    def __init__(self):
        self.api_keys, self.tokens, self.sessions, self.keyed = {}, {}, {}, []
        self._numbers = count(1)

    def sign_in(self, steamid):
        client = stage.browser()
        [return_to] = parse_qs(urlsplit(client.get("/sign-in/").url).query)["openid.return_to"]
        back = urlsplit(provider.vouch(steamid=steamid, return_to=return_to))
        assert client.get(f"{back.path}?{back.query}").status_code == 302
        self.sessions[steamid] = client.session.session_key
        key = self.api_keys[steamid] = api_keys.issue_key(steamid=steamid)
        login = done(stage.bot("", "POST", "/user/login", apiKey=key))
        self.tokens[steamid] = login["content"]["jwt"]

    def enrol(self, role):
        user = User.objects.create_user(role, password=stage.STAFF_PASSWORD, is_staff=True)
        user.groups.add(Group.objects.get(name=role))
        client = stage.browser()
        client.post("/admin/login/", {"username": role, "password": stage.STAFF_PASSWORD})
        assert client.post("/admin/enrol/", {"code": code_of(role)}).status_code == 302
        self.sessions[role] = client.session.session_key

    def keep(self, request):
        self.keyed.append(request)
        return done(request)

    def game(self, method, steamid, **fields):
        """Give the ids of the items in the reply."""
        request = stage.game(method, steamid=steamid, requestid=next(self._numbers), **fields)
        return [int(row["itemid"]) for row in self.keep(request)["response"]["item_json"]]

    def grant(self, steamid, itemdefid, quantity=1, **fields):
        wanted = {"itemdefid": [itemdefid], "itemquantity": [quantity]}
        return self.game("AddItem", steamid, **wanted, **fields)[0]

    def trade(self, method, owner, reference, **fields):
        reply = self.keep(stage.trade(method, owner, reference, **fields))
        return reply["result"].get("new_assetid")

    def bot(self, steamid, path, **fields):
        key = f"key-{next(self._numbers)}"
        return self.keep(stage.bot(self.tokens[steamid], "POST", path, key=key, **fields))

    def site(self, steamid, path, **fields):
        self.keep(stage.form(self.sessions[steamid], path, once=next(self._numbers), **fields))

    def desk(self, role, path, **fields):
        fields |= {"key": next(self._numbers), "reason": "Ticket 7"}
        self.keep(stage.form(self.sessions[role], f"/admin/{path}/", **fields))


def done(request):
    answer = stage.send(request)
    assert stage.has_succeeded(answer), (request, answer)
    return answer.get("body")


def code_of(username):
    return f"{totp(TOTPDevice.objects.get(user__username=username).bin_key):06}"
