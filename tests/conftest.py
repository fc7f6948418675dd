import functools
import http.server
import os
import threading

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.register_profile("thorough", deadline=None, max_examples=1000, database=None)  # --hypothesis-profile thorough
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """No test downloads from outside, or touches the user's data and cache. Parallel workers share their builds."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RESPIKE_SOURCES", "local")
        patch.setenv("RESPIKE_DATA", str(base / "data"))
        patch.setenv("RESPIKE_CACHE", os.environ.get("RESPIKE_TEST_CACHE") or str(shared / "build cache"))
        yield


@pytest.fixture
def loopback(tmp_path, monkeypatch):
    """A publisher on this computer: the folder that it serves, the paths that it was asked for, and its address."""
    root, requests = tmp_path / "site", []
    root.mkdir()

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

        def log_error(self, *_):
            pass

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=root))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("RESPIKE_SOURCES", "local,publisher")
    yield root, requests, f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()
