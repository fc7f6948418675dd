"""`respike.fit`: a device from pulse measurements or from figures of merit, and the devices of the catalogue."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from respike.api import fit_options as read
from respike.configuration.composition import CONF, options
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.data.pulses.ramps import Ramps, read_ramps
from respike.errors import InputError, nearest
from respike.system.console import console, progress

if TYPE_CHECKING:
    from respike.api.device import Device

# The published devices in conf/memristor/, with their short titles.
_CATALOGUE = {
    "crosssim": "CrossSim's device",
    "gong2018": "Gong's ReRAM",
    "jo2010": "Ag:a-Si",
    "wu2018": "TaOx/HfOx",
    "park2013": "PCMO",
    "woo2016": "AlOx/HfO2",
    "kuzum2012": "GST phase change",
    "choi2018": "EpiRAM",
    "jerry2017": "HZO FeFET",
}


def fit(
    up: Any = None,
    down: Any = None,
    *,
    unit: str | None = None,
    read_voltage: Any = None,
    range: Any = None,
    columns: str | int | Sequence[str | int] = (),
    ramps_in: str | None = None,
    turns: str | int | Sequence[int] = (),
    mirrored: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] = (),
    force: bool = False,
    law: str | None = None,
    states: str | int | Sequence[int] | None = None,
    nonlinearity: str | Sequence[float] | None = None,
    on_off: str | float | None = None,
    r_on: Any = None,
    cycle_to_cycle: str | float | None = None,
    pulse_voltage: Any = None,
    pulse_width: Any = None,
    output: str | os.PathLike[str] | None = None,
) -> "Device":
    """Fit the memristor model to pulse measurements, or make a device from figures of merit.

    The keywords are the options of ``respike fit``, and messages name them in that spelling. A quantity may be a number
    in SI units, a Brian2 quantity, or text such as ``"100mV"``.

    Parameters
    ----------
    up
        Readings after identical pulses: ramps of rising conductance, or both directions. A path, an array, a Brian2
        quantity, a list of ramps, a DataFrame, or a mapping of headings such as ``"G (uS)"`` to values.
    down
        Ramps of falling conductance, in any of those forms.
    unit
        Of the readings, such as ``"uS"``, ``"kOhm"``, ``"nA"`` or ``"normalised"``. It overrides the header.
    read_voltage
        At which currents were read, in volts.
    range
        The lowest and the highest conductance of normalised readings, in siemens.
    columns
        The measured columns, by name, by number from 1, or as a span such as ``"3-55"``.
    ramps_in
        ``"rows"`` or ``"columns"``. By default, the readings tell.
    turns
        The pulse numbers at which a trace changes direction. By default, the readings tell.
    mirrored
        Whether depression is listed backwards, from its last pulse to its first, as NeuroSim does.
    decimal
        ``"point"`` or ``"comma"``, where a file leaves it open.
    encoding
        Of a text file, such as ``"cp1251"``.
    sheet
        The sheets of a workbook, or the variables of a .mat or .npz file.
    force
        Fit what seems to be another measurement, as if a row were one of identical pulses. The doubt is a warning.
    law
        ``"exponential"`` or ``"piecewise"``. By default the law is piecewise only where Eq. 1 and 2 miss the readings.
    states
        In place of readings: the pulses that cross the range, as one number or as one up and one down.
    nonlinearity
        With `states`: NeuroSim's labels up and down, from -9 to 9, such as ``(2.4, -4.88)``.
    on_off
        With `states`: the highest conductance over the lowest.
    r_on
        With `states`: the lowest resistance, in ohms.
    cycle_to_cycle
        With `states`: the standard deviation that a pulse adds, as a share of the range.
    pulse_voltage
        Of the pulses up and down, in volts. With `pulse_width` it gives the energy of a write.
    pulse_width
        Of a pulse, in seconds.
    output
        A .yaml file to save the device in, with its picture beside it. By default nothing is written.

    Returns
    -------
    Device
        Any experiment with memristors takes it, as ``{"memristor": device}``.

    Raises
    ------
    InputError
        If the input cannot be read, is ambiguous, or is no train of identical pulses.
    """
    sources = [read.source(source) for source in (up, down) if source is not None]
    files = tuple(source for source in sources if isinstance(source, Path))
    if output is not None:
        read.picture_path(Path(output), files)
    pulse = read.pulse(pulse_voltage, pulse_width)
    figures = states, nonlinearity, on_off, r_on, cycle_to_cycle
    if bool(sources) == any(figure is not None for figure in figures):
        raise InputError("give either measurements, or --states, --nonlinearity, --on-off and --r-on")

    if sources:
        bounds = read.bounds(range)
        law = read.choice("--law", law, ("exponential", "piecewise"))
        ramps = read_ramps(
            *sources,
            unit=None if unit is None else str(unit),
            read_voltage=read.read_voltage(read_voltage),
            columns=[str(column) for column in read.items(columns)],
            ramps_in=read.choice("--ramps-in", ramps_in, ("rows", "columns")),
            turns=read.whole_numbers("--turns", turns),
            mirrored=mirrored,
            decimal=decimal,
            encoding=encoding,
            sheets=[sheet] if isinstance(sheet, str) else sheet,
            force=force,
        )
        device = _from_ramps(ramps, bounds, law, force, files)
    elif any([unit, read_voltage is not None, range is not None, columns, ramps_in, turns, mirrored, sheet, law]):
        raise InputError("options for measurements, such as --unit or --law, do not go with figures of merit")
    else:
        device = _from_figures_of_merit(*read.figures_of_merit(*figures))

    if pulse:
        from respike.models.memristor import Pulse

        given = validate(Pulse, device.config.get("pulse", {}) | pulse, "pulse")
        device = dataclasses.replace(device, memristor=dataclasses.replace(device.memristor, pulse=given))
    for warning in device.warnings:
        console.print(f"warning: {warning}")
    if output is not None:
        device.save(output)
    return device


def _from_ramps(
    ramps: Ramps, bounds: tuple[float, float] | None, law: str | None, force: bool, files: tuple[Path, ...]
) -> "Device":
    names = " and ".join(map(str, files)) or "the readings"
    if bounds and ramps.in_siemens:
        raise InputError(f"{names}: was read in siemens, and --range is only for --unit normalised")

    # Imported late, so that a refusal does not wait for Brian2.
    from respike.api.device import Device
    from respike.experiments import memristor_fit

    with progress("fitting") as advance:
        found = memristor_fit.fit(ramps, bounds, law, advance)
    if found.rmse > memristor_fit.NO_FIT and not force:
        raise InputError(
            f"{names}: the best fit is off by {found.rmse:.0%} of the range, so these are no ramps of one device; "
            "check --columns and --turns, or see the fit with --force"
        )
    for note in ramps.notes:
        console.print(note)
    name, warnings = files[0].stem if files else "my_device", [*ramps.doubts, *found.warnings]
    return Device(name, found.memristor, warnings, list(ramps.notes), found.assumed, found.rmse, found.table, files)


def _from_figures_of_merit(states: tuple[int, int], *figures: Any) -> "Device":
    from respike.api.device import Device
    from respike.experiments.memristor_fit.merit import device_with

    device = Device("my_device", device_with(states, *figures))
    for direction, given in zip(("up", "down"), states, strict=True):
        if abs((found := device.merit[f"states_{direction}"] or 0) - given) > 0.1 * given:
            device.warnings.append(f"at so large a label the steps {direction} vanish, which leaves {found} states")
    return device


def load_device(*sources: Any, **reading: Any) -> "Device":
    """The device that a user names: measurements as for `fit`, a device file, its keys, or a catalogue name."""
    if not 0 < len(sources) <= 2:
        raise InputError("name one or two files of measurements, a device file, or a device of the catalogue")
    source = sources[0]
    text = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    is_name = text.isidentifier() and (text in options("memristor") or not Path(text).exists())
    is_device = hasattr(source, "memristor") or (isinstance(source, Mapping) and "law" in source)
    if not (is_name or is_device or text.lower().endswith((".yaml", ".yml"))):
        return fit(*sources, **reading)
    if len(sources) > 1 or any(reading.values()):
        raise InputError(f"{text or 'the first argument'} is a device already, so it takes no second file or option")

    from respike.api.device import Device

    if isinstance(source, Device):
        return source
    if is_device:
        return Device.from_config("my_device", source)
    if is_name and text not in options("memristor"):
        raise InputError(
            f"{text} is no file and no known device; did you mean '{nearest(text, options('memristor'))}'?"
        )
    path = CONF / "memristor" / f"{text}.yaml" if is_name else Path(text).expanduser()
    config = read_yaml(path)
    try:
        return Device.from_config(path.stem, config, _CATALOGUE.get(text, ""))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def catalogue() -> dict[str, "Device"]:
    """The published devices that respike ships, by the names that ``memristor=`` takes."""
    return {name: load_device(name) for name in _CATALOGUE}
