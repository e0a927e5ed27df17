"""Steam's OpenID 2.0 sign-in. There is one provider, so nothing is discovered or negotiated."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from urllib.parse import parse_qs, urlencode, urlsplit

import httpx
from django.conf import settings

from economy.base import clock
from economy.base.errors import Refusal, gettext_noop
from economy.steam import transport
from economy.steam.models import UsedNonce
from economy.steam.transport import SteamError, SteamUnavailable

NAMESPACE = "http://specs.openid.net/auth/2.0"
CLAIMED_ID_PREFIX = "https://steamcommunity.com/openid/id/"
STEAMID_PATTERN = "76561[0-9]{12}"
SIGNED = "signed,op_endpoint,claimed_id,identity,return_to,response_nonce,assoc_handle"
FIELDS = ("ns", "mode", "sig", *SIGNED.split(","))
NONCE_LEEWAY = timedelta(minutes=5)

_CLAIMED_ID = re.compile(f"{re.escape(CLAIMED_ID_PREFIX)}({STEAMID_PATTERN})/?")
_NONCE = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)[!-~]{0,235}")
_FIELD_VALUE = re.compile(r"[ -~]{1,2048}")

Query = Mapping[str, Sequence[str]]


class SignInCancelled(Refusal):
    code = "sign_in_cancelled"
    message = gettext_noop("The sign-in was cancelled on Steam")


class BadAssertion(Refusal):
    code = "bad_assertion"
    message = gettext_noop("Steam's answer could not be verified")


def sign_in_url(*, return_to: str) -> str:
    """`return_to` must carry a one-time value that only this browser's session knows."""
    origin = urlsplit(return_to)
    fields = {
        "ns": NAMESPACE,
        "mode": "checkid_setup",
        "claimed_id": f"{NAMESPACE}/identifier_select",
        "identity": f"{NAMESPACE}/identifier_select",
        "return_to": return_to,
        "realm": f"{origin.scheme}://{origin.netloc}/",
    }
    return f"{settings.STEAM_OPENID_URL}?{urlencode(with_prefix(fields))}"


def verify(*, query: Query, return_to: str) -> int:
    """Return the Steam id that `query` proves. `return_to` is what `sign_in_url` was given."""
    if list(query.get("openid.mode", ())) == ["cancel"]:
        raise SignInCancelled
    assertion = _read_assertion(query)
    _check_fixed_fields(assertion, return_to)
    for name, values in parse_qs(urlsplit(return_to).query).items():
        if list(query.get(name, ())) != values:
            raise BadAssertion("The answer was meant for another sign-in")
    claimed = _CLAIMED_ID.fullmatch(assertion["claimed_id"])
    if claimed is None:
        raise BadAssertion("The answer does not name a Steam account")
    nonce = assertion["response_nonce"]
    issued_at = _read_recent_time(nonce)
    _confirm_with_steam(assertion)
    # Recorded only once confirmed, so that forgeries can neither fill the table nor use one up.
    _, is_new = UsedNonce.objects.get_or_create(nonce=nonce, defaults={"issued_at": issued_at})
    if not is_new:
        raise BadAssertion("The answer has been used before")
    return int(claimed[1])


def prune_nonces() -> None:
    """Twice the leeway, so that a server whose clock is behind cannot accept one again."""
    UsedNonce.objects.filter(issued_at__lt=clock.now() - 2 * NONCE_LEEWAY).delete()


def with_prefix(fields: Mapping[str, str]) -> dict[str, str]:
    return {f"openid.{name}": value for name, value in fields.items()}


def _read_assertion(query: Query) -> dict[str, str]:
    assertion = {}
    for name in FIELDS:
        values = query.get(f"openid.{name}", ())
        if len(values) != 1 or not _FIELD_VALUE.fullmatch(values[0]):
            raise BadAssertion(f"The answer's openid.{name} is missing, repeated or malformed")
        assertion[name] = values[0]
    return assertion


def _check_fixed_fields(assertion: dict[str, str], return_to: str) -> None:
    expected = {
        "ns": NAMESPACE,
        "mode": "id_res",
        "op_endpoint": settings.STEAM_OPENID_URL,
        "signed": SIGNED,
        "identity": assertion["claimed_id"],
        "return_to": return_to,
    }
    for name, value in expected.items():
        if assertion[name] != value:
            raise BadAssertion(f"The answer's openid.{name} is not the one expected")


def _read_recent_time(nonce: str) -> datetime:
    match = _NONCE.fullmatch(nonce)
    try:
        issued_at = datetime.fromisoformat(match[1] if match else "")
    except ValueError:
        raise BadAssertion("The answer is not properly dated") from None
    if abs(clock.now() - issued_at) > NONCE_LEEWAY:
        raise BadAssertion("The answer has expired")
    return issued_at


def _confirm_with_steam(assertion: dict[str, str]) -> None:
    """Never retried: Steam confirms an assertion once, so a lost reply needs a new sign-in."""
    fields = with_prefix(assertion | {"mode": "check_authentication"})
    try:
        response = transport.request("POST", settings.STEAM_OPENID_URL, fields, {})
    except SteamError:
        raise SteamUnavailable from None
    if response.status_code != httpx.codes.OK:
        raise SteamUnavailable
    lines = response.text.split("\n")
    for name, value in (("ns", NAMESPACE), ("is_valid", "true")):
        if [line for line in lines if line.startswith(f"{name}:")] != [f"{name}:{value}"]:
            raise BadAssertion("Steam did not confirm the answer")
