"""A studio's server that takes webhooks, on a loopback port of its own."""

import base64
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

SECRET = "whsec_" + base64.b64encode(b"a secret of the test suite's own").decode()


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook/token-in-the-path"
        self.requests = []  # each one's headers and body
        self.answer = lambda body: (204, {})
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def take(self, secret=SECRET):
        """What has come since the last call, verified by the format's own library."""
        taken, self.requests = self.requests, []
        return [Webhook(secret).verify(body, headers) for headers, body in taken]

    def take_types(self):
        return [each["type"] for each in self.take()]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((dict(self.headers), body))
        status, headers = self.server.answer(body)
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()

    def log_message(self, *_):
        pass
