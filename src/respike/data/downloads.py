"""One file from a server or from the package index. A download that breaks off goes on where it stopped."""

import hashlib
import re
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from http import HTTPStatus
from pathlib import Path

from respike.system.console import notice, progress

_CONNECT_SECONDS = 10
_SILENCE_SECONDS = 45
_PAUSES = (1, 2, 4, 8, 15)  # seconds before each new attempt. An attempt that gets further starts the list again.
_PIP_SECONDS = 600
_TEMPORARY = (408, 429, 500, 502, 503, 504)  # the statuses of a server that may answer a moment later


class Unavailable(Exception):
    """A set cannot be had, for the reason given. The caller goes on to the next best."""


class Refused(Unavailable):
    """A server does not give a file to scripts. A browser may still get `addresses`, which are by file name."""

    def __init__(self, reason: str, addresses: Mapping[str, str]) -> None:
        super().__init__(reason)
        self.addresses = addresses


class _Interrupted(Unavailable):
    """An attempt failed in a way that the next one may not."""


def download_all(files: Mapping[str, tuple[str, str | None]], folder: Path) -> None:
    """Download each file, which is given by its name with its address and checksum."""
    for name, (url, checksum) in files.items():
        try:
            download(url, checksum, folder / name)
        except Refused as refusal:
            raise Refused(str(refusal), {name: url for name, (url, _) in files.items()}) from None


def download(url: str, checksum: str | None, target: Path) -> None:
    """Download `url`, unless `target` has it already. What has arrived of it outlives a failure or a Ctrl-C.

    `checksum` is an MD5, or names its kind as in `sha256:...`. With None, the caller must check what arrived.
    """
    if target.exists() and _matches(target, checksum):
        return
    part = target.with_name(f".{target.name}.part")
    with progress(target.name) as advance:
        was_joined = _complete(url, part, target.name, advance)
        sound = _matches(part, checksum)
        if was_joined and not sound:  # the older piece may be the faulty one
            part.unlink()
            _complete(url, part, target.name, advance)
            sound = _matches(part, checksum)
    if not sound:
        part.unlink()
        raise Unavailable(f"{target.name} arrived with the wrong checksum")
    part.replace(target)


def _complete(url: str, part: Path, name: str, advance: Callable[[float], None]) -> bool:
    """Attempt until `part` is whole, and return whether it was joined from pieces."""
    furthest, failures, interrupted = _size(part), 0, False
    while True:
        try:
            return _attempt(url, part, name, advance, patient=interrupted)
        except _Interrupted as reason:
            interrupted = True
            if _size(part) > furthest:
                furthest, failures = _size(part), 0
            if failures == len(_PAUSES):
                kept = f"; the {_size(part) / 1e6:,.0f} MB that arrived are kept for the next try" * (furthest > 0)
                raise Unavailable(f"{reason}{kept}") from None
            notice(f"{name}: {reason}; trying again")
            time.sleep(_PAUSES[failures])
            failures += 1


def _attempt(url: str, part: Path, name: str, advance: Callable[[float], None], patient: bool) -> bool:
    """Ask for what `part` lacks, and return whether the server sent only that.

    Unless `patient`, a server that cannot be reached is given up at once, so that nobody waits without a network.
    """
    import requests  # slow to import, and needed once
    from urllib3.exceptions import ProtocolError

    have = _size(part)
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    try:
        response = requests.get(url, headers=headers, stream=True, timeout=(_CONNECT_SECONDS, _SILENCE_SECONDS))
    except requests.RequestException as error:
        hung_up = any(isinstance(cause, ProtocolError) for cause in error.args)
        raise (_Interrupted if patient or hung_up else Unavailable)(f"no answer came from {url}") from None

    with response:
        status = response.status_code
        if have and status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:  # nothing is missing
            return True
        if status in _TEMPORARY:
            raise _Interrupted(f"the server answered {status} for {url}")
        is_page = "text/html" in response.headers.get("Content-Type", "")
        if status not in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT) or is_page:
            answer = "a web page" if status == HTTPStatus.OK else f"status {status}"
            raise Refused(f"the server refused {name}, with {answer}", {name: url})

        span = re.match(r"bytes (\d+)-\d+/(\d+)?", response.headers.get("Content-Range", ""))
        start = int(span[1]) if span and status == HTTPStatus.PARTIAL_CONTENT else 0
        if start > have:
            part.unlink(missing_ok=True)
            raise _Interrupted("the server sent another piece than was asked for")
        length = "" if "Content-Encoding" in response.headers else response.headers.get("Content-Length", "")
        total = int(span[2]) if span and span[2] else start + int(length) if length.isdigit() else 0
        with part.open("ab") as file:
            file.truncate(start)
            file.seek(start)
            try:
                for chunk in response.iter_content(1 << 16):
                    file.write(chunk)
                    advance(file.tell() / total if total else 0)
            except requests.RequestException:
                raise _Interrupted("the connection broke off or fell silent") from None
    if _size(part) < total:
        raise _Interrupted("the server sent only a piece")
    if not _size(part):
        part.unlink()
        raise Refused(f"the server refused {name}, with an empty answer", {name: url})
    return start > 0


def _size(file: Path) -> int:
    return file.stat().st_size if file.exists() else 0


def _matches(file: Path, checksum: str | None) -> bool:
    if checksum is None:
        return True
    kind, _, expected = checksum.rpartition(":")
    with file.open("rb") as content:
        found = hashlib.file_digest(content, lambda: hashlib.new(kind or "md5", usedforsecurity=False))
    return found.hexdigest() == expected


def download_wheel(requirement: str, sha256: str, scratch: Path) -> bytes:
    """A wheel, through pip so that the user's index settings hold. Nothing is installed or built."""
    options = "--no-deps", "--only-binary=:all:", "--no-input", "--retries=1", f"--timeout={_CONNECT_SECONDS}"
    command = [sys.executable, "-m", "pip", "download", *options, "--dest", str(scratch), requirement]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_PIP_SECONDS)
    except subprocess.TimeoutExpired:
        raise Unavailable(f"pip took too long over {requirement}") from None
    wheel = next(scratch.glob("*.whl"), None)
    if done.returncode or wheel is None:
        missing = "No module named pip" in done.stderr
        raise Unavailable("this Python has no pip" if missing else f"pip could not download {requirement}")
    if not _matches(wheel, f"sha256:{sha256}"):
        raise Unavailable(f"{wheel.name} arrived with the wrong checksum")
    return wheel.read_bytes()
