"""What a result or a build needs to know about this computer and this installation."""

import contextlib
import functools
import json
import os
import platform
import subprocess
from importlib import metadata
from pathlib import Path

_PACKAGES = ("respike", "brian2", "numpy", "scipy", "hydra-core")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def _cpu_facts() -> dict[str, str]:
    with contextlib.suppress(OSError):
        lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        return {name.strip(): value.strip() for name, _, value in lines}
    return {"model name": _output("sysctl", "-n", "machdep.cpu.brand_string")}


def cpu() -> str:
    return _cpu_facts().get("model name") or platform.machine()


def instruction_set() -> str:
    """Differs between any two processors that could not share a native build."""
    facts = _cpu_facts()
    return " ".join([platform.system(), platform.machine(), cpu(), facts.get("flags", facts.get("Features", ""))])


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in _PACKAGES}


@functools.cache
def commit() -> str | None:
    """The commit of a checkout, or the one that pip installed from. A wheel does not know its own."""
    checkout = Path(__file__).parents[3]
    if (checkout / ".git").exists():
        return (
            _output("git", "-C", str(checkout), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*") or None
        )
    origin = json.loads(metadata.distribution("respike").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id")


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""
