"""A process that passes one loopback port on to another, so that a test can cut or stall it."""

import selectors
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress


class Relay:
    def __init__(self, target_port):
        self._target_port = target_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        self._start()
        return self

    def __exit__(self, *_):
        self._stop()
        self._listener.close()

    def cut(self, seconds):
        """For so long, requests arrive and their answers are lost. Then every connection ends."""
        self.process.send_signal(signal.SIGUSR1)
        time.sleep(seconds)
        self._stop()
        self._start()

    def _start(self):
        command = [sys.executable, "-I", "-S", __file__, str(self._target_port)]
        self.process = subprocess.Popen(command, stdin=self._listener)

    def _stop(self):
        self.process.kill()
        self.process.wait()


def _relay(listener, target_port):
    selector, servers = selectors.DefaultSelector(), set()
    loses_answers = False

    def lose_answers(*_):
        nonlocal loses_answers
        loses_answers = True

    def accept():
        client, _ = listener.accept()
        try:
            server = socket.create_connection(("127.0.0.1", target_port))
        except OSError:
            client.close()
            return
        servers.add(server)
        for source, sink in (client, server), (server, client):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            selector.register(source, selectors.EVENT_READ, sink)

    def pass_on(source, sink):
        with suppress(OSError):
            if data := source.recv(2**16):
                if not (loses_answers and source in servers):
                    sink.sendall(data)
                return
        for end in source, sink:
            selector.unregister(end)
            servers.discard(end)
            end.close()

    signal.signal(signal.SIGUSR1, lose_answers)
    selector.register(listener, selectors.EVENT_READ)
    while True:
        for key, _ in selector.select():
            if key.fileobj is listener:
                accept()
            elif key.fileobj.fileno() >= 0:
                pass_on(key.fileobj, key.data)


if __name__ == "__main__":
    _relay(socket.socket(fileno=sys.stdin.fileno()), int(sys.argv[1]))
