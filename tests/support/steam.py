"""The `steam` fixture: the stand-in on `live_server`, with the settings pointed at it.

Methods go by their bare names, such as `FinalizeTxn`; the sign-in's is `check_authentication`.
"""

import json
from collections import defaultdict
from urllib.parse import parse_qs, urlsplit

import pytest
from django.urls import reverse

from economy.steam import transport, web_api
from economy.steam.microtxn import Status
from marketplace.demo.stand_in import microtxn, payments, provider
from marketplace.demo.stand_in.models import Account, Call, Fault, Txn

PUBLISHER_KEY = "test-publisher-key"
STALL_PATIENCE_SECONDS = 0.75


class StandIn:
    def __init__(self):
        self._coming = defaultdict(list)  # the kinds of fault that await each method

    def account(self, steamid, **facts):
        """Set any field of `Account`: `currency="EUR"`, `achievements=["ACH_WIN"]`..."""
        Account.objects.update_or_create(steamid=steamid, defaults=facts)

    def calls(self, method, **filters):
        """The fields of each call so far, oldest first, as text. Takes `is_sandbox=`."""
        made = Call.objects.filter(method=method, **filters).order_by("pk")
        return list(made.values_list("fields", flat=True))

    def fail(self, method, *, after_work=False, times=1, status=500, headers=None, body=""):
        """A call that is safe to repeat is tried three times, so `times=3` defeats it."""
        kind = Fault.Kind.FAIL_AFTER if after_work else Fault.Kind.FAIL
        self._spoil(method, kind, times, status=status, headers=headers or {}, body=body)

    def answer(self, method, reply, *, times=1):
        """Do nothing, and give this JSON."""
        self.fail(method, status=200, body=json.dumps(reply), times=times)

    def refuse(self, method, errorcode, *, times=1):
        """Give a MicroTxn error code."""
        self.answer(method, microtxn.failure(errorcode, "Refused on request"), times=times)

    def stall(self, method, *, after_work=False, times=1):
        """The client really times out, though sooner than it does in production."""
        self._spoil(method, Fault.Kind.STALL_AFTER if after_work else Fault.Kind.STALL, times)

    def answer_twice(self, method):
        """The request arrives twice, and the client gets the second answer."""
        self._spoil(method, Fault.Kind.TWICE, 1)

    def recover(self):
        Fault.objects.all().delete()
        self._coming.clear()

    def txn(self, orderid=None):
        """Steam's record of an order; by default, of the latest."""
        txns = Txn.objects.all() if orderid is None else Txn.objects.filter(orderid=orderid)
        return txns.latest("created_at")

    def approve(self, orderid=None):
        payments.decide(self.txn(orderid), is_approved=True)

    def decline(self, orderid=None):
        payments.decide(self.txn(orderid), is_approved=False)

    def charge_back(self, orderid=None, *, status=Status.CHARGED_BACK):
        payments.reverse(self.txn(orderid), status=status)

    def refund(self, orderid=None, *, itemids=()):
        """As Steam's own support would. Naming some of the lines makes a `PartialRefund`."""
        payments.reverse(self.txn(orderid), status=Status.REFUNDED, itemids=itemids)

    def vouch(self, client, steamid, **query):
        """Start a sign-in in Django's test client. Return the URL that would finish it."""
        away = client.get(reverse("sign_in"), query).url
        [return_to] = parse_qs(urlsplit(away).query)["openid.return_to"]
        return provider.vouch(steamid=steamid, return_to=return_to)

    def sign_in(self, client, steamid, **query):
        return client.get(self.vouch(client, steamid, **query))

    def shorten_stalled(self, request):
        """Only a call that will stall gets the short time-out, so a slow machine spoils none."""
        path = request.url.path
        method = provider.CONFIRM if path.endswith("/openid/login") else path.split("/")[-3]
        coming = self._coming[method]
        if coming and coming.pop(0) in (Fault.Kind.STALL, Fault.Kind.STALL_AFTER):
            request.extensions["timeout"]["read"] = STALL_PATIENCE_SECONDS

    def _spoil(self, method, kind, times, **reply):
        Fault.objects.bulk_create(Fault(method=method, kind=kind, **reply) for _ in range(times))
        self._coming[method] += [kind] * times


@pytest.fixture
def steam(live_server, settings, monkeypatch):
    settings.ROOT_URLCONF = "tests.support.steam_urls"
    settings.SITE_URL = live_server.url
    settings.STEAM_PUBLISHER_KEY = PUBLISHER_KEY
    settings.STEAM_API_URL = f"{live_server.url}/stand-in"
    settings.STEAM_OPENID_URL = f"{settings.STEAM_API_URL}/openid/login"
    stand_in = StandIn()
    monkeypatch.setattr(web_api, "RETRY_PAUSES_SECONDS", (0, 0))
    hooks = {"request": [stand_in.shorten_stalled]}
    monkeypatch.setattr(transport._client(may_use_proxy=False), "event_hooks", hooks)
    return stand_in
