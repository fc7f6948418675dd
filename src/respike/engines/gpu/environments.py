"""The Python environments of Brian2GeNN and Brian2CUDA."""

import hashlib
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from respike.errors import InputError
from respike.system.console import notice
from respike.system.files import cache_folder


@dataclass(frozen=True)
class Environment:
    engine: str
    title: str
    requirements: tuple[str, ...]
    pythons: tuple[str, ...]

    @property
    def folder(self) -> Path:
        digest = hashlib.sha256(repr(self.requirements).encode()).hexdigest()[:8]
        return cache_folder() / "environments" / f"{self.engine}-{digest}"

    @property
    def exists(self) -> bool:
        """The mark is written last. The interpreter is a link, which breaks if its Python is removed."""
        return (self.folder / "installed").exists() and (self.folder / "bin" / "python").exists()

    def python(self) -> Path:
        if not self.exists:
            raise InputError(f"engine={self.engine} needs {self.title}; install it with `respike setup {self.engine}`")
        return self.folder / "bin" / "python"

    def create(self, python: str | None = None) -> None:
        """Install it with pip, unless it is there."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder.with_suffix(".lock")):
            if self.exists:
                return
            base, log = self._base(python), self.folder.with_suffix(".log")
            notice(f"Installing {' '.join(self.requirements)}")
            # Python compiles what it imports, which is a small part of these packages.
            install = [str(self.folder / "bin" / "python"), "-I", "-m", "pip", "install", "--no-compile"]
            for command in [base, "-I", "-m", "venv", "--clear", str(self.folder)], [*install, *self.requirements]:
                done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
                if done.returncode:
                    log.write_text(done.stdout)
                    lines = done.stdout.strip().splitlines() or [f"status {done.returncode}"]
                    cause = next((line for line in reversed(lines) if "error" in line.lower()), lines[0])
                    raise InputError(f"{self.title} could not be installed: {cause.strip()} (more in {log})")
            (self.folder / "installed").touch()

    def _base(self, chosen: str | None) -> str:
        wanted = f"{self.title} needs Python {' or '.join(self.pythons)}"
        if chosen:
            if (version := _version(chosen)) not in self.pythons:
                raise InputError(f"{wanted}, and {chosen} is {version or 'no Python that runs'}")
            return chosen
        pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv") / "versions"
        candidates = [sys.executable]
        for version in self.pythons:
            candidates += filter(None, (shutil.which(f"python{version}", path=folder) for folder in os.get_exec_path()))
            candidates += map(str, sorted(pyenv.glob(f"{version}.*/bin/python")))
        if found := next((candidate for candidate in candidates if _version(candidate) in self.pythons), None):
            return found
        raise InputError(f"{wanted}; install it, or name it with `respike setup {self.engine} --python PATH`")


def _version(python: str) -> str:
    try:
        command = [python, "-c", "import sys; print(*sys.version_info[:2], sep='.')"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


ENVIRONMENTS = {
    "genn": Environment(
        "genn", "Brian2GeNN", ("brian2genn==1.7.0", "brian2==2.5.4", "numpy<2", "setuptools<81"), ("3.11", "3.12")
    ),
    "cuda": Environment("cuda", "Brian2CUDA", ("brian2cuda==1.0b1", "brian2==2.10.1", "numpy<2.4"), ("3.12", "3.13")),
}
