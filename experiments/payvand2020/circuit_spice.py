"""The transistor-level circuit, run by ngspice where it is installed."""

import functools
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np

from respike.data import Source
from respike.errors import InputError
from respike.system.cache import digest
from respike.system.console import notice

_NETLIST = files("respike.models.payvand2020")
_PARTS = ("circuit_devices.cir", "circuit_blocks.cir", "circuit_bench.cir")
_EDGE = 0.01  # of an input pulse, as a share of its length
_MOST_SECONDS = 1800


@dataclass(frozen=True)
class Spice:
    """Like a data set, it enters the id of a run: by the version of ngspice, and by the text of the netlist."""

    enabled: bool = True

    @property
    def program(self) -> str | None:
        return shutil.which("ngspice") if self.enabled else None

    def locate(self, large_downloads: bool = False) -> Source:
        if self.program:
            version = _version(self.program)
            return Source("ngspice", f"Generic transistor models, run by {version}", "paper", digest(version, _text()))
        if self.enabled:
            notice("ngspice is not installed, so the circuit is simulated without its transistor-level netlist")
        return Source("ngspice", "The behavioural model alone, without ngspice", "paper", "")

    def transient(self, netlist: str, duration: float) -> dict[str, np.ndarray]:
        """The vectors that the netlist writes, by their names in lower case, at the time points of ngspice."""
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "circuit.cir").write_text(netlist, encoding="utf-8")
            said = _ngspice(str(self.program), "--batch", "circuit.cir", folder=scratch)
            output = Path(scratch, "traces.txt")
            names, *rows = output.read_text(encoding="utf-8").splitlines() if output.exists() else [""]
        # ngspice ends with the status 0 even when its analysis fails.
        if not rows or float(rows[-1].split()[0]) < duration * (1 - 1e-6):
            faults = re.findall(r"(?im)^.*(?:error|too small|unknown|undefined).*$", said) or ["it gave no reason"]
            raise InputError(
                f"ngspice could not finish the circuit ({' '.join(faults[0].split())}); "
                "spice.enabled=false runs the behavioural model alone"
            )
        return dict(zip(names.lower().split(), np.loadtxt(rows).T, strict=True))


def netlist(parameters: Mapping[str, float], inputs: Iterable[float]) -> str:
    """The whole netlist, with pulses of the length `t_input` at these times. Values enter only as numbers, in SI."""
    length = float(parameters["t_input"])
    high = float(parameters["V_dd"])
    corners = (0, 0), (_EDGE * length, high), (length, high), ((1 + _EDGE) * length, 0)
    return Template(_text()).safe_substitute(
        parameters="\n".join(f".param {name}={float(value):.9g}" for name, value in parameters.items()),
        inputs="".join(f"\n+ {float(time) + delay:.12g} {level:g}" for time in inputs for delay, level in corners),
    )


def _text() -> str:
    return "\n".join(_NETLIST.joinpath(part).read_text(encoding="utf-8") for part in _PARTS)


@functools.cache
def _version(program: str) -> str:
    version = re.search(r"ngspice-[\w.+]+", _ngspice(program, "--version"))
    if version is None:
        raise InputError(f"{program} does not tell its version; spice.enabled=false runs without it")
    return version[0]


def _ngspice(program: str, *arguments: str, folder: str | None = None) -> str:
    """What it prints. The user's .spiceinit is not read, as it could change the result."""
    command = [program, "--no-spiceinit", *arguments]
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_MOST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"ngspice took more than {_MOST_SECONDS // 60} minutes; shorten bench.duration") from None
    return done.stderr + done.stdout
