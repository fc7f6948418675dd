"""A device as `respike.fit` returns it: its parameters, its figures of merit, its picture and its file."""

import base64
import dataclasses
import html
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import yaml
from brian2 import Quantity

from respike.api.fit_options import picture_path, source
from respike.configuration.units import symbol
from respike.configuration.validation import validate
from respike.errors import InputError
from respike.experiments.memristor_fit.merit import describe, figures_of_merit, mean_ramp
from respike.models.memristor import Memristor
from respike.system.files import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
_MICRO = "S", "s"  # the units that a device file gives in millionths


@dataclass(frozen=True, eq=False, repr=False)
class Device:
    """A memristor. Any experiment with memristors takes it, as ``{"memristor": device}``.

    Attributes
    ----------
    name
        The stem of its file, or its name in the catalogue.
    memristor
        Its parameters, as the models take them.
    warnings
        Doubts about the fit, each a sentence. Read them before you use the device.
    notes
        How the measurements were read.
    assumed
        The parameters that the measurements do not give.
    rmse
        The error of the fit, as a share of the range. None without measurements.
    table
        A row for each reading: `direction`, `ramp`, `pulse`, and the `measured` and `fitted` conductance in `unit`,
        which is "S" or "a.u.". None without measurements.
    files
        The files of measurements.
    """

    name: str
    memristor: Memristor
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumed: tuple[str, ...] = ()
    rmse: float | None = None
    table: pd.DataFrame | None = None
    files: tuple[Path, ...] = ()
    _title: str = ""

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any], title: str = "") -> "Device":
        """The device with the keys of a device file."""
        keys = dict(config)
        if str(version := keys.pop("format", FORMAT)) != str(FORMAT):
            raise InputError(f"it has format {version}, and this release reads format {FORMAT}; upgrade respike")
        return cls(name, validate(Memristor, keys, "memristor"), _title=title)

    @property
    def title(self) -> str:
        """What a figure calls the device."""
        return self._title or self.name

    @property
    def config(self) -> dict[str, Any]:
        """The keys of its device file, without those that are at their defaults."""
        return _plain(self.memristor, with_units=True)

    @cached_property
    def merit(self) -> dict[str, float | None]:
        """Its figures of merit, as docs/guide/own-device.md defines them."""
        return figures_of_merit(self.memristor)

    @property
    def curves(self) -> pd.DataFrame:
        """The ramps of the mean device from bound to bound: `direction`, `pulse`, and `conductance` in siemens."""
        low, high = float(self.memristor.G_min), float(self.memristor.G_max)
        parts = []
        for direction, start, end in ("up", low, high), ("down", high, low):
            pulse, way = mean_ramp(self.memristor, direction)
            parts.append(
                pd.DataFrame({"direction": direction, "pulse": pulse, "conductance": start + (end - start) * way})
            )
        return pd.concat(parts, ignore_index=True)

    @property
    def figure(self) -> "Figure":
        """The readings, the fit and its residuals. Without measurements, the ramps of the mean device."""
        from respike.figures import memristor_fit
        from respike.system.drawing import style

        with style():
            return memristor_fit.draw_curves(self.curves) if self.table is None else memristor_fit.draw(self.table)

    def summary(self) -> dict[str, Any]:
        """What ``respike fit`` prints: the device with quantities in SI units, and what is known of the fit."""
        ramps = {} if self.table is None else self.table.groupby("direction")["ramp"].nunique()
        return {
            "format": FORMAT,
            **_plain(self.memristor, with_units=False),
            "rmse": _plain(self.rmse),
            "ramps": {direction: int(ramps.get(direction, 0)) for direction in ("up", "down")},
            "assumed": list(self.assumed),
            "figures_of_merit": {name: _plain(value) for name, value in self.merit.items()},
            "warnings": list(self.warnings),
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the device file, and the picture beside it.

        Parameters
        ----------
        path
            Ends in .yaml. The picture ends in .png. Existing files are replaced, unless they are the measurements.
        """
        from respike.system.drawing import save

        file = source(path)
        picture = picture_path(file, self.files)
        remarks = ["Written by respike fit."]
        if self.rmse is not None:
            remarks[0] += f" The fit's error is {self.rmse:.1%} of the range."
        if self.assumed:
            remarks.append(f"Assumed, not measured: {', '.join(self.assumed)}.")
        remarks += [f"Warning: {''.join(filter(str.isprintable, warning))}" for warning in self.warnings]
        keys = yaml.safe_dump({"format": FORMAT, **self.config}, sort_keys=False, default_flow_style=None, width=120)
        try:
            save(self.figure, picture)
            write_text(file, "".join(f"# {remark}\n" for remark in remarks) + keys)
        except OSError as error:
            raise InputError(f"{file}: cannot be written: {error.strerror}") from None

    def __repr__(self) -> str:
        lines = [f"{label}: {value}" for label, value in describe(self.merit)]
        return "\n  ".join([f"Device {self.title!r}", *lines, *(f"warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        picture = io.BytesIO()
        self.figure.savefig(picture, format="png", dpi=100)
        rows = "".join(f"<tr><th>{label}</th><td>{value}</td></tr>" for label, value in describe(self.merit))
        warnings = "".join(f"<p><b>Warning:</b> {html.escape(warning)}</p>" for warning in self.warnings)
        encoded = base64.b64encode(picture.getvalue()).decode()
        image = f'<img alt="Conductance over pulses" src="data:image/png;base64,{encoded}">'
        return f"<h4>{html.escape(self.title)}</h4>{warnings}{image}<table>{rows}</table>"


def _plain(value: Any, with_units: bool = False) -> Any:
    """Plain values in place of dataclasses and quantities. Fields at their defaults are left out."""
    if dataclasses.is_dataclass(value):
        plain = {}
        for entry in dataclasses.fields(value):
            default = entry.default_factory() if callable(entry.default_factory) else entry.default
            own = _plain(getattr(value, entry.name), with_units)
            if own != _plain(default, with_units):
                plain[entry.name] = own
        return plain
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Quantity) and with_units:
        unit = symbol(value)
        return f"{float(value) * 1e6:.7g}u{unit}" if unit in _MICRO else f"{float(value):.7g}{unit}"
    return float(f"{float(value):.7g}") if isinstance(value, float | Quantity) else value
