"""Compiled projects, cached under a hash of their source, the compiler and the processor."""

import contextlib
import errno
import functools
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from filelock import FileLock

from respike.errors import InputError
from respike.scheduler import core_slots
from respike.system import machine
from respike.system.console import notice
from respike.system.files import cache_folder

_ABANDONED_AFTER = 7 * 24 * 3600  # seconds
_CAUSE = re.compile(r"error:|fatal|^\w+Error: ")  # as compilers and Python put it
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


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


def supported(flags: Sequence[str]) -> list[str]:
    """The flags that the compiler takes. The user is told of the others."""
    command = compiler()
    if _accepts(command, *flags):
        return list(flags)
    refused = [flag for flag in flags if not _accepts(command, flag)]
    if refused == list(flags) and not _accepts(command):
        return list(flags)  # the compiler itself is broken, and the build will say how
    if refused:
        notice(f"{command} does not take {' '.join(refused)}, so the simulation may be slower.")
    return [flag for flag in flags if flag not in refused]


@functools.cache
def _accepts(command: str, *flags: str) -> bool:
    """The flags are split into words as they will be in a makefile."""
    trial = [*shlex.split(command), *shlex.split(" ".join(flags)), "-fsyntax-only", "-x", "c++", os.devnull]
    return subprocess.run(trial, capture_output=True).returncode == 0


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
        try:
            yield Path(name)
        except OSError as error:
            # A failed write names no file, and that of a NumPy array not even a cause.
            if error.filename is None and (error.errno in _NO_ROOM or "requested and" in str(error)):
                raise no_room(error.errno or errno.ENOSPC) from error
            raise


def no_room(code: int = errno.ENOSPC) -> OSError:
    """The error for a cache that cannot take a file."""
    return OSError(code, os.strerror(code), str(cache_folder()))


def compiled(project: Path, commands: Sequence[str] = (), tools: str = "", product: str = "main") -> Path:
    """The cached build of a generated project. The project is compiled and moved there if there is none.

    `commands` for a shell take the place of make, and `tools` then names the versions of what they use.
    """
    command = compiler()
    digest = hashlib.sha256(f"{_version(command, os.environ.get('PATH'))}{machine.instruction_set()}{tools}".encode())
    for file in sorted(path for path in project.rglob("*") if path.is_file()):
        digest.update(file.relative_to(project).as_posix().encode() + hashlib.sha256(file.read_bytes()).digest())
    folder = cache_folder() / "builds" / digest.hexdigest()[:16]
    folder.parent.mkdir(exist_ok=True)
    with core_slots.holding(FileLock(folder.with_suffix(".lock"))):
        if not (folder / product).exists():
            if product == "main":
                notice("Compiling the model. Later runs reuse the build.")
            variables = [f"{name}={value}" for name, value in common_parts(project).items()] if not commands else []
            cause = make(project, commands or [shlex.join(["env", *variables, *_make_command()])])
            for file in project.rglob("*.o"):
                file.unlink()
            if cause:
                (project / product).unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
            project.rename(folder)
            if cause:
                raise InputError(f"compilation failed: {cause} (more in {folder / 'make.log'})")
    return folder


def common_parts(project: Path) -> dict[str, str]:
    """The environment in which a project of the crossbar device finds its `common.mk` already made.

    It is empty if that fails. The project then makes everything itself, and reports what is wrong.
    """
    with contextlib.suppress(OSError, InputError), scratch() as common:
        shutil.copy(project / "common.mk", common)
        shutil.copytree(project / "brianlib", common / "brianlib")
        command = shlex.join(_make_command("-f", "common.mk"))
        return {"CROSSBAR_COMMON": str(compiled(common, [command], product="common"))}
    return {}


def _make_command(*arguments: str) -> list[str]:
    return ["make", f"-j{machine.cores()}", f"CXX={compiler()}", *arguments]


def make(project: Path, commands: Sequence[str]) -> str:
    """Run commands in a project's folder. If one fails, write make.log there and return the cause."""
    for command in commands:
        environment = os.environ | {"MAKEFLAGS": ""}
        done = subprocess.run(command, shell=True, cwd=project, capture_output=True, text=True, env=environment)
        if done.returncode:
            for code in _NO_ROOM:
                if os.strerror(code) in done.stderr:
                    raise no_room(code)
            (project / "make.log").write_text(done.stdout + done.stderr)
            lines = done.stderr.strip().splitlines() or [f"status {done.returncode}"]
            return " ".join(next(filter(_CAUSE.search, lines), lines[-1]).split())
    return ""
