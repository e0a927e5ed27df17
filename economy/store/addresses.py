"""The buyer's address as InitTxn wants it. Valve documents only dotted IPv4."""

from datetime import timedelta
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.players.models import SignIn

SIGN_INS_COUNT_FOR = timedelta(days=1)

_NAT64 = IPv6Network("64:ff9b::/96")


def for_steam(text: str, *, steamid: int) -> str:
    """A public IPv4 address: this one, or else that of a recent sign-in.

    With neither, it is the address as it came, since a web purchase must name one.
    """
    if (address := _read(text)) is None:
        raise InvalidInput("ipaddress must be an IP address")
    if _is_public_ipv4(address):
        return str(address)
    recent = SignIn.objects.filter(player=steamid, created_at__gt=clock.now() - SIGN_INS_COUNT_FOR)
    known = map(_read, recent.order_by("-pk").values_list("address", flat=True)[:10])
    return str(next(filter(_is_public_ipv4, known), address))


def _read(text: str) -> IPv4Address | IPv6Address | None:
    """An IPv6 address that wraps an IPv4 one gives that."""
    try:
        address = ip_address(text)
    except ValueError:
        return None
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


def _is_public_ipv4(address: IPv4Address | IPv6Address | None) -> bool:
    return isinstance(address, IPv4Address) and address.is_global
