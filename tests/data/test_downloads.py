import hashlib
import http.server
import random
import socket
import threading

import pytest

from respike.data import downloads
from respike.data.downloads import Refused, Unavailable, download

CONTENT = random.Random(0).randbytes(300_000)
MD5 = hashlib.md5(CONTENT).hexdigest()


class Publisher(http.server.BaseHTTPRequestHandler):
    """Answers each request in the next way of `server.script`, and soundly once that is used up."""

    def do_GET(self):
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.starts.append(start)
        way = self.server.script.pop(0) if self.server.script else {}
        if way.get("hang_up"):
            return
        start = 0 if way.get("ignore_range") else start
        status = way.get("status", 416 if start >= len(CONTENT) else 206 if start else 200)
        body = way.get("body", CONTENT[start:] if status in (200, 206) else b"")
        self.send_response(status)
        self.send_header("Content-Type", way.get("type", "application/zip"))
        self.send_header("Content-Length", str(len(body)))
        if status == 206:
            self.send_header("Content-Range", f"bytes {start}-{start + len(body) - 1}/{len(CONTENT)}")
        self.end_headers()
        self.wfile.write(body[: way.get("cut")])
        if way.get("stall"):
            self.rfile.read(1)  # until the client gives up

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "_PAUSES", (0, 0))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.script, server.starts, server.url = [], [], f"http://127.0.0.1:{server.server_port}/file"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def target(tmp_path):
    return tmp_path / "set.zip"


@pytest.mark.parametrize(
    ("script", "starts"),
    [
        pytest.param([{"cut": 65536}] * 4, [0, 65536, 131072, 196608, 262144], id="more breaks than attempts"),
        pytest.param([{"cut": 65536}, {"ignore_range": True}], [0, 65536], id="no ranges"),
        pytest.param([{"cut": 65536}, {"body": CONTENT[65536:70000]}], [0, 65536, 70000], id="short pieces"),
        pytest.param([{"status": 503}, {"status": 429}], [0, 0, 0], id="busy"),
        pytest.param([{"hang_up": True}], [0, 0], id="no answer at first"),
        pytest.param([{"body": bytes(300_000), "cut": 65536}], [0, 65536, 0], id="a faulty first piece"),
    ],
)
def test_a_download_that_breaks_off_goes_on_where_it_stopped(server, target, script, starts):
    server.script = list(script)
    download(server.url, MD5, target)
    assert (target.read_bytes(), server.starts, list(target.parent.iterdir())) == (CONTENT, starts, [target])


def test_a_server_that_falls_silent_is_asked_again(server, target, monkeypatch):
    monkeypatch.setattr(downloads, "_SILENCE_SECONDS", 1)
    server.script = [{"cut": 131072, "stall": True}]
    download(server.url, f"sha256:{hashlib.sha256(CONTENT).hexdigest()}", target)
    assert (target.read_bytes(), server.starts[:2]) == (CONTENT, [0, 131072])


def test_what_arrived_outlives_a_failure(server, target):
    server.script = [{"cut": 65536}] + [{"status": 500}] * 2
    with pytest.raises(Unavailable, match=r"answered 500.*are kept"):
        download(server.url, MD5, target)
    assert not target.exists()
    download(server.url, MD5, target)
    assert (target.read_bytes(), server.starts[-1]) == (CONTENT, 65536)


def test_a_server_that_never_gets_further_is_given_up(server, target):
    server.script = [{"cut": 65536, "ignore_range": True}] * 9
    with pytest.raises(Unavailable, match="broke off"):
        download(server.url, MD5, target)
    assert len(server.starts) == 3


def test_a_file_that_had_all_arrived_is_not_downloaded_again(server, target):
    target.with_name(".set.zip.part").write_bytes(CONTENT)
    for _ in range(2):
        download(server.url, MD5, target)
    assert (target.read_bytes(), server.starts) == (CONTENT, [len(CONTENT)])


@pytest.mark.parametrize(
    ("way", "answer"),
    [
        ({"status": 202}, "status 202"),
        ({"status": 403}, "status 403"),
        ({"body": b""}, "an empty answer"),
        ({"body": b"<html>Sign in</html>", "type": "text/html; charset=utf-8"}, "a web page"),
    ],
)
def test_a_refusal_is_reported_as_one_and_not_repeated(server, target, way, answer):
    server.script = [way]
    with pytest.raises(Refused, match=f"refused set.zip, with {answer}") as refusal:
        download(server.url, MD5, target)
    assert (refusal.value.addresses, server.starts, list(target.parent.iterdir())) == ({"set.zip": server.url}, [0], [])


def test_a_wrong_checksum_leaves_nothing_behind(server, target):
    with pytest.raises(Unavailable, match="wrong checksum"):
        download(server.url, "0" * 32, target)
    assert list(target.parent.iterdir()) == []


def test_nobody_waits_for_a_server_that_cannot_be_reached(target, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "_PAUSES", (None,))  # a pause would fail
    with socket.socket() as closed, pytest.raises(Unavailable, match="no answer came from"):
        closed.bind(("127.0.0.1", 0))
        download(f"http://127.0.0.1:{closed.getsockname()[1]}/file", MD5, target)
