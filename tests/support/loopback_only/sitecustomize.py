"""Keeps a process from looking up or contacting any host but this one.

The conftest imports this, and puts its folder on PYTHONPATH, where every Python process that a
test starts finds it by its name.
"""

import os
import sys
from ipaddress import ip_address

_SENDS = {"socket.connect", "socket.sendto", "socket.sendmsg"}
_LOOKUPS = {"socket.getaddrinfo", "socket.gethostbyname"}


class OutsideHost(RuntimeError):
    """Not an OSError, which a client would take for an outage and carry on."""


def is_local(host):
    try:
        address = ip_address(host)
    except ValueError:
        return host in ("", "localhost")
    return address.is_loopback or address.is_unspecified


def refuse_outside_hosts(event, arguments):
    if event in _LOOKUPS:
        host = arguments[0] or ""
    elif event in _SENDS and isinstance(arguments[1], tuple):  # else a Unix socket's path
        host = arguments[1][0]
    else:
        return
    if not is_local(os.fsdecode(host)):
        raise OutsideHost(f"A test may not contact {host}")


sys.addaudithook(refuse_outside_hosts)
# A proxy on this machine would carry a request past the hook.
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[name]
