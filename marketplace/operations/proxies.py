"""Forwarding headers are anyone's to write, so they count only from `TRUSTED_PROXIES`."""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

# In a request's META: who called, and whom they named in X-Forwarded-For.
AS_RECEIVED = "tradepost.as_received"


def trust_configured_proxies(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Afterwards `REMOTE_ADDR` is the client's, and nothing else needs to know of proxies."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        if (caller := meta.get("REMOTE_ADDR", "")).startswith("::ffff:"):
            meta["REMOTE_ADDR"] = str(_plain(ip_address(caller)))
        forwarded_for = meta.pop("HTTP_X_FORWARDED_FOR", "")
        meta[AS_RECEIVED] = meta.get("REMOTE_ADDR", ""), forwarded_for
        scheme = meta.pop("HTTP_X_FORWARDED_PROTO", "")
        if settings.TRUSTED_PROXIES and is_trusted(meta.get("REMOTE_ADDR", "")):
            meta["REMOTE_ADDR"] = _client_in(forwarded_for) or meta["REMOTE_ADDR"]
            if scheme in ("http", "https"):
                meta["wsgi.url_scheme"] = scheme
        else:
            meta.pop("HTTP_X_REQUEST_ID", None)
        return get_response(request)

    return middleware


def _client_in(forwarded_for: str) -> str | None:
    """Each proxy appends its caller, so the last address that is not a proxy is the client."""
    client = None
    for hop in reversed(forwarded_for.split(",")):
        try:
            client = str(_plain(ip_address(hop.strip())))
        except ValueError:
            break
        if not is_trusted(client):
            break
    return client


def is_trusted(address: str) -> bool:
    try:
        parsed = ip_address(address)
    except ValueError:
        return False
    forms = parsed, _plain(parsed)
    return any(each in network for each in forms for network in settings.TRUSTED_PROXIES)


def _plain(address: IPv4Address | IPv6Address) -> IPv4Address | IPv6Address:
    """A server that listens on IPv6 sees 10.0.0.5 as ::ffff:10.0.0.5."""
    return getattr(address, "ipv4_mapped", None) or address
