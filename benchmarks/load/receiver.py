"""A receiver of webhooks on loopback, which checks their signatures as a client's would."""

import base64
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self

from standardwebhooks.webhooks import Webhook

SECRET = f"whsec_{base64.b64encode(b'known to all who read this file.').decode()}"


@dataclass(frozen=True)
class Call:
    path: str
    headers: dict[str, str]
    body: bytes
    event: Any  # the body, verified and parsed
    arrived_at: float


class Receiver(ThreadingHTTPServer):
    """A call with a wrong signature is dropped. `answer` gives the status of any other."""

    request_queue_size = 1024

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hooks"
        self.settings = {"webhook_urls": self.url, "webhook_secret": SECRET}
        self.calls: list[Call] = []
        self.answer: Callable[[Call], int] = lambda _: 204
        self.headers: Mapping[str, str] = {}

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()

    def calls_about(self, job_id: str) -> list[Call]:
        return [call for call in self.calls if call.event["data"]["id"] == job_id]


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        length = int(self.headers["Content-Length"])
        with suppress(OSError):  # the caller has been killed, or has given up
            if len(body := self.rfile.read(length)) < length:
                return
            headers = {name.lower(): value for name, value in self.headers.items()}
            call = Call(
                self.path, headers, body, Webhook(SECRET).verify(body, headers), time.time()
            )
            self.server.calls.append(call)
            self.send_response(self.server.answer(call))
            for name, value in self.server.headers.items():
                self.send_header(name, value)
            self.end_headers()

    def log_message(self, *_: object) -> None:
        pass
