"""Compiled projects, cached under a hash of their source, the compiler and the processor."""

import contextlib
import functools
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from respike import machine
from respike.console import notice
from respike.errors import InputError
from respike.files import cache_folder

_ABANDONED_AFTER = 7 * 24 * 3600  # seconds


def compiler() -> str:
    """The command of the C++ compiler, or a message that says what to install."""
    candidates = [os.environ["CXX"]] if os.environ.get("CXX") else ["g++", "c++", "clang++"]
    found = next((command for command in candidates if _version(command, os.environ.get("PATH"))), None)
    if found and _version("make", os.environ.get("PATH")):
        return found
    missing = "make" if found else f"a C++ compiler ({' or '.join(candidates)})"
    remedy = (
        "`xcode-select --install`"
        if sys.platform == "darwin"
        else "`sudo apt install g++ make` (Debian, Ubuntu) or `sudo dnf install gcc-c++ make` (Fedora)"
    )
    raise InputError(f"{missing} is needed and was not found; install it with {remedy}")


@functools.cache
def _version(command: str, path: str | None) -> str:
    """Empty if the command does not work. A Mac without its developer tools has the commands, but they fail."""
    try:
        return subprocess.run([*shlex.split(command), "--version"], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder beside the builds, so that it can become one by renaming."""
    parent = cache_folder() / "scratch"
    parent.mkdir(parents=True, exist_ok=True)
    for folder in parent.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(folder)
    with tempfile.TemporaryDirectory(dir=parent) as name:
        yield Path(name)


def compiled(project: Path) -> Path:
    """The cached build of a generated project. The project is compiled and moved there if there is none."""
    command = compiler()
    digest = hashlib.sha256(f"{_version(command, os.environ.get('PATH'))}{machine.instruction_set()}".encode())
    for file in sorted(path for path in project.rglob("*") if path.is_file()):
        digest.update(file.relative_to(project).as_posix().encode() + hashlib.sha256(file.read_bytes()).digest())
    folder = cache_folder() / "builds" / digest.hexdigest()[:16]
    folder.parent.mkdir(exist_ok=True)
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "main").exists():
            notice("Compiling the model. Later runs reuse the build.")
            make = ["make", f"-j{machine.cores()}", f"CXX={command}"]
            done = subprocess.run(make, cwd=project, capture_output=True, text=True, env=os.environ | {"MAKEFLAGS": ""})
            for file in project.rglob("*.o"):
                file.unlink()
            shutil.rmtree(folder, ignore_errors=True)
            project.rename(folder)
            if done.returncode:
                (folder / "main").unlink(missing_ok=True)
                (folder / "make.log").write_text(done.stdout + done.stderr)
                cause = next((line for line in done.stderr.splitlines() if "error" in line), done.stderr.strip())
                raise InputError(f"compilation failed: {' '.join(cause.split())} (more in {folder / 'make.log'})")
    return folder
