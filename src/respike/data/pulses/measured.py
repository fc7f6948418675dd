"""Pulse measurements of a device, as the data of an experiment."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from respike.data import Source
from respike.errors import InputError, MissingData
from respike.system.cache import digest
from respike.system.files import data_folder

if TYPE_CHECKING:
    from respike.data.pulses.ramps import Ramps


@dataclass(frozen=True)
class Measured:
    name: str
    credit: str
    files: tuple[str, ...]  # one file, or one of ramps up and one of ramps down, in RESPIKE_DATA/memristor/
    read_voltage: float | None = None  # in volts, if the files hold currents

    def __post_init__(self) -> None:
        if len(self.files) not in (1, 2):
            raise ValueError("files must name one file or two")

    def locate(self, large_downloads: bool = False) -> Source:
        return Source(self.name, self.credit, "stand-in", digest(*(path.read_bytes() for path in self._paths())))

    def load(self) -> "Ramps":
        from respike.data.pulses.ramps import read_ramps  # imports pandas, which planning can do without

        return read_ramps(*self._paths(), read_voltage=self.read_voltage)

    def _paths(self) -> list[Path]:
        paths = [data_folder() / "memristor" / file for file in self.files]
        if missing := [path for path in paths if not path.is_file()]:
            error = MissingData if len(missing) == len(paths) else InputError
            raise error(f"{missing[0]}: no such file; docs/guide/own-device.md says where to get it")
        return paths
