"""respike as a user has it: unpacked from a wheel, and run in an empty folder."""

import shutil
import subprocess
import sys
import zipfile

from support import REPOSITORY, respike

EXAMPLE = REPOSITORY / "docs/example"


def build_wheel(source):
    for name in ("src", "conf", "models", "experiments", "figures"):
        shutil.copytree(REPOSITORY / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(REPOSITORY / name, source)
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "."], cwd=source, check=True)
    return next(source.glob("*.whl"))


def install(wheel, folder):
    """Returns a function that runs the command of that copy, in an empty folder."""
    zipfile.ZipFile(wheel).extractall(folder / "site")
    (folder / "my study").mkdir()

    def command(*arguments):
        done = respike(*arguments, cwd=folder / "my study", PYTHONPATH=str(folder / "site"))
        assert done.returncode == 0, done.stderr
        return done

    return command


def modified(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}
