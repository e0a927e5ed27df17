"""Calls the site at its public address, and asks the node that answers what the proxy sent."""

import ssl
from typing import Any
from urllib.parse import urlsplit

import httpx
from django.conf import settings
from django.core import signing
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from economy.base import keys
from marketplace.operations import proxies
from marketplace.operations.doctor.findings import Finding, failure, ok, one_line, warning

TIMEOUT_SECONDS = 5


@never_cache
def echo(request: HttpRequest) -> JsonResponse:
    """`/healthz/proxy`. A proxy's address is private, so only `doctor` is told."""
    if not keys.is_accepted(request.headers.get("X-Doctor"), [_token()]):
        return JsonResponse({"doctor": False}, status=403)
    caller, forwarded_for = request.META[proxies.AS_RECEIVED]
    return JsonResponse(
        {
            "proxy": caller,
            "is_trusted": proxies.is_trusted(caller),
            "names_client": bool(forwarded_for),
            "scheme": request.scheme,
            "host": request.META.get("HTTP_HOST", ""),
        }
    )


def check_proxy_settings() -> Finding:
    if not settings.IS_PRODUCTION:
        remedy = "Before going live, put a proxy with TLS in front and set SITE_URL"
        return warning("SITE_URL is not https", remedy)
    if not settings.TRUSTED_PROXIES:
        remedy = "Set TRUSTED_PROXIES to your proxy's address"
        return failure("None is trusted, so pages will keep redirecting to https", remedy)
    if any(network.prefixlen == 0 for network in settings.TRUSTED_PROXIES):
        remedy = "Narrow TRUSTED_PROXIES to your proxy's address"
        return failure("Every address is trusted, so a visitor can claim any", remedy)
    return ok("TRUSTED_PROXIES is set")


def check_proxy_headers() -> Finding:
    if (finding := check_proxy_settings()).verdict != "ok":
        return finding
    remedy = "Start the proxy and the web nodes, and check SITE_URL and its certificate"
    try:
        reply = _call_site()
    except httpx.HTTPError as error:
        return failure(f"{settings.SITE_URL} cannot be reached: {one_line(error)}", remedy)
    try:
        seen = reply.json()
    except ValueError:
        seen = None
    match seen:
        case {"proxy": _}:
            return _judge(seen)
        case {"doctor": False}:
            return failure("The node behind it has another SECRET_KEY", "Set the same everywhere")
    return failure(f"{settings.SITE_URL} answered with status {reply.status_code}", remedy)


def _judge(seen: dict[str, Any]) -> Finding:
    if not seen["is_trusted"]:
        return failure(f"The proxy calls from {seen['proxy']}", "Add that to TRUSTED_PROXIES")
    site = urlsplit(settings.SITE_URL.lower())
    is_sent = {
        "Host": seen["host"].lower() in (site.hostname, site.netloc),
        "X-Forwarded-For": seen["names_client"],
        "X-Forwarded-Proto": seen["scheme"] == "https",
    }
    if missing := [header for header in is_sent if not is_sent[header]]:
        fact = f"The proxy does not pass on {' or '.join(missing)}"
        return failure(fact, "Set headers as deploy/nginx.conf does")
    return ok(f"{settings.SITE_URL} passes on the host, the scheme and the visitor's address")


def _call_site() -> httpx.Response:
    return httpx.get(
        f"{settings.SITE_URL}/healthz/proxy",
        headers={"X-Doctor": _token()},
        verify=ssl.create_default_context(),  # the machine's authorities, a private one included
        timeout=TIMEOUT_SECONDS,
        trust_env=False,
    )


def _token() -> str:
    return signing.Signer(salt="doctor").signature("proxy")
