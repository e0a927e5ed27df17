"""Lets `systemctl start` wait until we serve."""

import os
import socket
from contextlib import suppress


def report_ready() -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        address = f"\0{address[1:]}" if address.startswith("@") else address  # an abstract name
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices:
            notices.sendto(b"READY=1", address)
