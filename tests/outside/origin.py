"""A loopback HTTP origin that can be far away, or faulty."""
import threading
import time
from collections.abc import Callable
from enum import Enum, auto
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class Fault(Enum):
    UNAVAILABLE = auto()
    RESET = auto()
    CUT_SHORT = auto()
    HANG = auto()
    SLOW = auto()


class Origin(ThreadingHTTPServer):
    """Serves the files of one folder, whole. `fault` is asked for each request."""

    request_queue_size = 64

    def __init__(self, folder: Path, round_trip: float = 0) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.folder = folder
        self.round_trip = round_trip
        self.fault: Callable[[], Fault | None] = lambda: None
        self.manifest = f"http://127.0.0.1:{self.server_port}/clip.mpd"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self) -> None:
        self.shutdown()
        self.socket.close()

    def handle_error(self, request: object, client_address: object) -> None:
        """A player that gives up a download is no error."""


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Origin

    def setup(self) -> None:
        super().setup()
        self.window = 10 * 1460  # TCP's first congestion window
        time.sleep(self.server.round_trip)  # the handshake

    def do_GET(self) -> None:
        path = self.server.folder / Path(self.path).name
        fault = self.server.fault()
        if fault == Fault.UNAVAILABLE or not path.is_file():
            return self.send_error(503 if fault else 404)
        if fault in (Fault.RESET, Fault.HANG):
            time.sleep(30 if fault == Fault.HANG else 0)
            self.close_connection = True
            return
        body = path.read_bytes()
        time.sleep(3 if fault == Fault.SLOW else self.server.round_trip)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault == Fault.CUT_SHORT:
            body = body[:len(body) // 2]
            self.close_connection = True
        self.send_in_slow_start(memoryview(body))

    def send_in_slow_start(self, body: memoryview) -> None:
        """One window a round trip, and each byte that arrives widens the window by a byte."""
        while body:
            flight, body = body[:self.window], body[self.window:]
            self.wfile.write(flight)
            self.window = min(self.window + len(flight), 4 << 20)
            if body:
                time.sleep(self.server.round_trip)

    def log_message(self, *_: object) -> None:
        pass
