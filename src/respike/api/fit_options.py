"""The options of `fit`, checked. Each comes as text from the command line, or as numbers or quantities from Python."""

import math
import numbers
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from respike.data.spreadsheets.notation import parse_number
from respike.errors import InputError

_EXAMPLES = {"V": "0.1 or 100mV", "S": "2uS", "ohm": "26MOhm", "s": "300us", "": "12.5"}
_MAX_LABEL = 9  # NeuroSim's table ends there


def source(given: Any) -> Any:
    """A path, or the readings themselves."""
    if not isinstance(given, str | os.PathLike):
        return given
    return Path(given).expanduser() if os.fspath(given).startswith("~/") else Path(given)


def items(given: Any) -> list[Any]:
    """The parts of `a,b`, the items of a sequence, or a single value."""
    if given is None:
        return []
    return given.split(",") if isinstance(given, str) else list(given) if np.iterable(given) else [given]


def choice(option: str, given: str | None, valid: Sequence[str]) -> str | None:
    if given not in (None, *valid):
        raise InputError(f"{option} must be {' or '.join(valid)}, not {given!r}")
    return given


def quantity(option: str, given: Any, symbol: str = "") -> float:
    """A value in the SI unit `symbol`, or a plain number, which may be written in percent."""
    value = math.nan
    if hasattr(given, "dim"):
        from respike.configuration.units import parse_quantity  # imports Brian2, which the caller then has loaded

        if np.ndim(given) == 0 and given.dim == getattr(parse_quantity(f"1{symbol}"), "dim", None):
            value = float(given)
    elif isinstance(given, numbers.Real):
        value = float(given)
    elif isinstance(given, str):
        percent = not symbol and given.endswith("%")
        number = parse_number(given.replace(",", ".").removesuffix("%" * percent))
        if number and number.symbol in ("", symbol):
            value = number.by_mark.get(".", math.nan) / (100 if percent else 1)
    if not abs(value) < 1e15:
        raise InputError(f"{option}: {given!r} is not a value such as {_EXAMPLES[symbol]}")
    return value


def whole_numbers(option: str, given: Any) -> list[int]:
    try:
        values = [float(item) for item in items(given)]
    except (TypeError, ValueError):
        values = [math.nan]
    if not all(value.is_integer() for value in values):
        raise InputError(f"{option}: {given!r} is not a list of whole numbers, such as 100,200")
    return [int(value) for value in values]


def read_voltage(given: Any) -> float | None:
    volts = None if given is None else quantity("--read-voltage", given, "V")
    if volts == 0:
        raise InputError("--read-voltage must not be zero")
    return volts


def bounds(given: Any) -> tuple[float, float] | None:
    if given is None:
        return None
    values = [quantity("--range", item, "S") for item in items(given)]
    if len(values) != 2 or not 0 <= values[0] < values[1]:
        raise InputError("--range needs the lower conductance and then the higher, such as 2uS,40uS")
    return values[0], values[1]


def pulse(voltage: Any, width: Any) -> dict[str, str]:
    """The given keys of a device's `pulse`."""
    keys: dict[str, str] = {}
    if voltage is not None:
        volts = [quantity("--pulse-voltage", item, "V") for item in items(voltage)]
        if len(volts) != 2 or not all(volts):
            raise InputError("--pulse-voltage needs the voltage up and then down, such as 3.2V,-2.8V")
        keys |= {"V_p": f"{volts[0]}V", "V_m": f"{volts[1]}V"}
    if width is not None:
        if (seconds := quantity("--pulse-width", width, "s")) <= 0:
            raise InputError("--pulse-width must be above zero")
        keys["width"] = f"{seconds}s"
    return keys


def figures_of_merit(states: Any, nonlinearity: Any, on_off: Any, r_on: Any, cycle_to_cycle: Any) -> tuple[Any, ...]:
    """The arguments of `merit.device_with`."""
    required = {"--states": states, "--nonlinearity": nonlinearity, "--on-off": on_off, "--r-on": r_on}
    if missing := [option for option, given in required.items() if given is None]:
        raise InputError(f"a device from figures of merit needs {' and '.join(missing)} too")
    counts = whole_numbers("--states", states)
    if len(counts) not in (1, 2) or not all(2 <= count <= 10**6 for count in counts):
        raise InputError("--states needs one number from 2 to 1,000,000, or one up and one down")
    labels = [quantity("--nonlinearity", item) for item in items(nonlinearity)]
    if len(labels) != 2 or max(map(abs, labels)) > _MAX_LABEL:
        raise InputError("--nonlinearity needs NeuroSim's labels up and down, from -9 to 9, such as 2.4,-4.88")
    if (ratio := quantity("--on-off", on_off)) <= 1.0001:
        raise InputError("--on-off must be above 1")
    if (ohms := quantity("--r-on", r_on, "ohm")) < 1:
        raise InputError("--r-on must be at least 1 ohm; megohms take a capital M, as in 26MOhm")
    noise = 0.0 if cycle_to_cycle is None else quantity("--cycle-to-cycle", cycle_to_cycle)
    if not 0 <= noise < 1:
        raise InputError("--cycle-to-cycle must be a share of the range, such as 0.035 or 3.5%")
    return (counts[0], counts[-1]), tuple(labels), 1 / (ohms * ratio), 1 / ohms, noise


def picture_path(output: Path, inputs: Sequence[Path]) -> Path:
    """Where the picture goes: beside the device file. Neither may replace a measurement."""
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{output}: --output must end in .yaml")
    picture = output.with_suffix(".png")
    for target in filter(Path.exists, (output, picture)):
        if target.is_dir():
            raise InputError(f"{target}: is a folder; choose another --output")
        if any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(f"{target}: is an input; choose another --output")
    return picture
