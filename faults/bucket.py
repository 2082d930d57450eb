"""As much of S3 as the archive uses, on loopback, over a folder. It can fall silent."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Bucket(ThreadingHTTPServer):
    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), _Request)
        self.folder, self.closing = folder, threading.Event()
        self.url = f"s3://records?endpoint_url=http://127.0.0.1:{self.server_port}&region_name=us-east-1"
        #: How many more uploads are answered. After them one is still stored, which its sender cannot know.
        self.answers: int | None = None
        #: Downloads stop half-way.
        self.stalls_downloads = False
        #: The key of each request that was left unanswered.
        self.silences: list[str] = []


@contextmanager
def bucket(folder: Path) -> Iterator[Bucket]:
    with Bucket(folder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


class _Request(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    server: Bucket

    @property
    def file(self) -> Path:
        path = (self.server.folder / unquote(urlsplit(self.path).path).removeprefix("/records").lstrip("/")).resolve()
        assert path.is_relative_to(self.server.folder)
        return path

    def do_PUT(self) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.file.write_bytes(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.answers == 0:
            self.fall_silent()
            return
        if self.server.answers:
            self.server.answers -= 1
        self.answer(200, 0)

    def do_HEAD(self) -> None:
        self.answer(*((200, self.file.stat().st_size) if self.file.is_file() else (404, 0)))

    def do_GET(self) -> None:
        body = self.listing() if self.file == self.server.folder else self.file.read_bytes()
        self.answer(200, len(body))
        if self.server.stalls_downloads and self.file.is_file():
            self.wfile.write(body[: len(body) // 2])
            self.fall_silent()
        else:
            self.wfile.write(body)

    def listing(self) -> bytes:
        keys = (path.relative_to(self.file) for path in self.file.rglob("*") if path.is_file())
        listed = "".join(f"<Contents><Key>{key}</Key></Contents>" for key in keys)
        return f"<ListBucketResult>{listed}</ListBucketResult>".encode()

    def answer(self, status: int, length: int) -> None:
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()

    def fall_silent(self) -> None:
        self.server.silences.append(self.file.relative_to(self.server.folder).as_posix())
        self.server.closing.wait()
        self.close_connection = True

    def log_message(self, format: str, *args: object) -> None:
        pass
