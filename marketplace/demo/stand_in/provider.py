"""The OpenID provider: vouches for whoever is asked for, and confirms each assertion once."""

import secrets
from urllib.parse import urlencode, urlsplit

from django.conf import settings
from django.http import HttpResponse

from economy.base import clock
from economy.base.wire import Parameters
from economy.steam import openid
from economy.steam.microtxn import TIME_FORMAT
from marketplace.demo.stand_in.models import Assertion

CONFIRM = "check_authentication"


def vouch(*, steamid: int, return_to: str) -> str:
    """Return the address to which the browser carries the assertion."""
    claimed_id = f"{openid.CLAIMED_ID_PREFIX}{steamid}"
    fields = {
        "ns": openid.NAMESPACE,
        "mode": "id_res",
        "op_endpoint": settings.STEAM_OPENID_URL,
        "claimed_id": claimed_id,
        "identity": claimed_id,
        "return_to": return_to,
        "response_nonce": clock.now().strftime(TIME_FORMAT) + secrets.token_urlsafe(20),
        "assoc_handle": "1234567890",
        "signed": openid.SIGNED,
        "sig": secrets.token_urlsafe(20),
    }
    Assertion.objects.create(fields=fields | {"mode": CONFIRM})
    return _with_fields(return_to, fields)


def cancel(*, return_to: str) -> str:
    return _with_fields(return_to, {"ns": openid.NAMESPACE, "mode": "cancel"})


def confirm(parameters: Parameters) -> HttpResponse:
    fields = {name: parameters.text(f"openid.{name}", "", longest=2048) for name in openid.FIELDS}
    deleted, _ = Assertion.objects.filter(fields=fields).delete()
    verdict = "true" if deleted else "false"
    return HttpResponse(f"ns:{openid.NAMESPACE}\nis_valid:{verdict}\n", "text/plain")


def _with_fields(url: str, fields: dict[str, str]) -> str:
    return f"{url}{'&' if urlsplit(url).query else '?'}{urlencode(openid.with_prefix(fields))}"
