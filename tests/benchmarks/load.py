"""A load generator that does as little as it can, since it shares the cores with the server."""

import json
import re
import selectors
import socket
import time
from urllib.parse import urlencode

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


def request(path, *, token=None, cookie=None, json_body=None, form=None, is_browser=False):
    headers = {"Host": "127.0.0.1", "Authorization": token and f"Bearer {token}", "Cookie": cookie}
    if is_browser:
        headers |= {"Accept-Encoding": "gzip, deflate, br", "Accept-Language": "en-US,en;q=0.9"}
    body = ""
    if json_body is not None:
        body, headers["Content-Type"] = json.dumps(json_body), "application/json"
    elif form is not None:
        body, headers["Content-Type"] = urlencode(form), "application/x-www-form-urlencoded"
    if body:
        headers["Content-Length"] = len(body)
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items() if value)
    return f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\n{lines}\r\n{body}".encode()


def send_all(port, requests, *, clients, expect):
    """Return the latencies, the time taken and the bodies. Any other reply than expected fails."""
    waiting = enumerate(requests)
    latencies, bodies = [], {}
    with selectors.DefaultSelector() as selector:

        def send_next(connection):
            index, payload = next(waiting, (None, None))
            if payload is None:
                connection.close()
                return
            selector.register(connection, selectors.EVENT_READ, (index, time.perf_counter(), []))
            connection.sendall(payload)

        connections = [socket.create_connection(("127.0.0.1", port)) for _ in range(clients)]
        started = time.perf_counter()
        for connection in connections:
            send_next(connection)
        while selector.get_map():
            for key, _ in selector.select():
                index, sent_at, chunks = key.data
                chunks.append(key.fileobj.recv(1 << 20))
                assert chunks[-1], "The server closed a connection"
                head, ended, body = b"".join(chunks).partition(b"\r\n\r\n")
                if ended and len(body) >= int(_LENGTH.search(head)[1]):
                    latencies.append(time.perf_counter() - sent_at)
                    assert head.startswith(b"HTTP/1.1 200") and expect in body, (head, body[:300])
                    bodies[index] = body
                    selector.unregister(key.fileobj)
                    send_next(key.fileobj)
        return latencies, time.perf_counter() - started, [bodies[i] for i in sorted(bodies)]
