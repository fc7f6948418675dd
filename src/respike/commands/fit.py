"""`respike fit`: from pulse measurements to a device file and a picture of the fit."""

import argparse
import dataclasses
import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import yaml

from respike.data.pulses.ramps import read_ramps
from respike.data.spreadsheets.notation import parse_number
from respike.errors import InputError
from respike.system.console import console
from respike.system.files import write_text

if TYPE_CHECKING:
    from respike.experiments.memristor_fit import Fit

FORMAT = 1
_POOR_FIT = 0.1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see respike fit --help")


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    inputs = [path for path in (options.up, options.down) if path]
    output, picture = options.output, _picture_path(options.output, inputs)
    ramps = read_ramps(
        *inputs,
        unit=options.unit,
        read_voltage=options.read_voltage,
        columns=options.columns,
        turns=options.turns,
        decimal=options.decimal,
        encoding=options.encoding,
        sheets=options.sheet,
    )
    if options.range and ramps.in_siemens:
        raise InputError(f"{options.up}: was read in siemens, and --range is only for --unit normalised")
    output.parent.mkdir(parents=True, exist_ok=True)
    for note in ramps.notes:
        console.print(note)

    # Imported late, so that a refusal does not wait for Brian2 and Matplotlib.
    from respike.experiments.memristor_fit import fit
    from respike.figures import memristor_fit
    from respike.system.drawing import save, style

    result = fit(ramps, options.range)
    for warning in _warnings(result):
        console.print(warning)
    device = _parameters(result)
    with style():
        save(memristor_fit.draw(result.table), picture)
    write_text(output, _device_file(device, result))
    console.print(f"wrote {output} and {picture}")
    counts = {"up": len(ramps.up), "down": len(ramps.down)}
    summary = {"rmse": _rounded(result.rmse), "ramps": counts, "assumed": result.assumed}
    print(json.dumps({"format": FORMAT, **device, **summary}, allow_nan=False))


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="respike fit",
        description="Fit Eq. 1 and 2 of Querlioz et al. 2013 to pulse measurements in CSV, TSV, text or xlsx.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("up", metavar="UP", type=_path, help="ramps of rising conductance, or a file with both directions")
    add("down", metavar="DOWN", type=_path, nargs="?", help="ramps of falling conductance")
    add("-o", "--output", type=_path, default=Path("my_device.yaml"), help="the device file (default: my_device.yaml)")
    add("--unit", help="of the readings, such as uS, kOhm, nA or normalised; overrides the header")
    add("--read-voltage", metavar="VOLTS", type=_voltage, help="at which currents were read, such as 0.1 or 100mV")
    add("--range", metavar="G_MIN,G_MAX", type=_range, help="of normalised readings, such as 2uS,40uS")
    add("--columns", metavar="A,B", type=_names, default=(), help="the measured columns, by name or by number from 1")
    add("--turns", metavar="N,M", type=_pulses, default=(), help="the pulse numbers at which a trace changes direction")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--encoding", help="of a text file, such as cp1252")
    add("--sheet", action="append", default=[], help="of a workbook; repeat it to read several")
    # argparse takes a value such as -100mV for an option.
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--read-voltage"] and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return parser.parse_intermixed_args(joined)


def _path(text: str) -> Path:
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def _quantity(text: str, symbol: str) -> float:
    number = parse_number(text.replace(",", "."))
    if not number or number.symbol not in ("", symbol) or not abs(number.by_mark.get(".", 1e99)) < 1e6:
        raise argparse.ArgumentTypeError(f"{text!r} is not a value such as 0.1{symbol} or 100m{symbol}")
    return number.by_mark["."]


def _voltage(text: str) -> float:
    if volts := _quantity(text, "V"):
        return volts
    raise argparse.ArgumentTypeError("must not be zero")


def _range(text: str) -> tuple[float, float]:
    bounds = [_quantity(bound, "S") for bound in text.split(",")]
    if len(bounds) != 2 or not 0 <= bounds[0] < bounds[1]:
        raise argparse.ArgumentTypeError("needs the lower conductance and then the higher, such as 2uS,40uS")
    return bounds[0], bounds[1]


def _names(text: str) -> list[str]:
    return text.split(",")


def _pulses(text: str) -> list[int]:
    try:
        return [int(pulse) for pulse in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of pulse numbers, such as 100,200") from None


def _picture_path(output: Path, inputs: list[Path]) -> Path:
    """Beside the device file. Neither may replace a measurement."""
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{output}: --output must end in .yaml")
    picture = output.with_suffix(".png")
    for target in filter(Path.exists, (output, picture)):
        if target.is_dir():
            raise InputError(f"{target}: is a folder; choose another --output")
        if any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(f"{target}: is an input; choose another --output")
    return picture


def _warnings(result: "Fit") -> list[str]:
    warnings = []
    if "alpha_m" in result.assumed:
        warnings.append("no ramp goes down: alpha_m and beta_m are copies of alpha_p and beta_p, not measurements")
    if "alpha_p" in result.assumed:
        warnings.append("no ramp goes up: alpha_p and beta_p are copies of alpha_m and beta_m, not measurements")
    if "G_max" in result.assumed:
        warnings.append("the readings have no unit: G_min and G_max are nominal, unless --range gives them")
    if result.rmse > _POOR_FIT:
        warnings.append(f"the fit is off by {result.rmse:.0%} of the range: check the picture before you use it")
    return warnings


def _rounded(value: float) -> float:
    return float(f"{float(value):.7g}")


def _parameters(result: "Fit") -> dict[str, Any]:
    """The device as plain numbers, with conductances in siemens."""
    device = dataclasses.asdict(result.memristor)
    law, dispersion = device.pop("law"), device.pop("dispersion")
    numbers, spreads = ({name: _rounded(value) for name, value in some.items()} for some in (device, dispersion))
    return {"law": law, **numbers, "dispersion": spreads}


def _device_file(device: dict[str, Any], result: "Fit") -> str:
    comment = f"# Written by respike fit. The fit's error is {result.rmse:.1%} of the range.\n"
    if result.assumed:
        comment += f"# Assumed, not measured: {', '.join(result.assumed)}.\n"
    bounds = {name: f"{device[name] * 1e6:.7g}uS" for name in ("G_min", "G_max")}
    return comment + yaml.safe_dump({"format": FORMAT, **device, **bounds}, sort_keys=False)
