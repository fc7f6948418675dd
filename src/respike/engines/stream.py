"""Input of any length, read as the run goes."""

import string
from pathlib import Path
from typing import Any

import numpy as np
from brian2 import Function, Quantity, second
from brian2.codegen.generators.cpp_generator import c_data_type
from numpy.typing import DTypeLike

from respike.engines.stock import distinct

_TEMPLATES = Path(__file__).with_name("templates")
_EARLY = 1e-6  # of a row: a time that rounding left this far before a row's start belongs to that row


class Stream(Function):
    """A function `f(t, column)` for equations, like a two-dimensional `TimedArray` whose rows come at run time.

    Each row lasts `dt`, and after the last one the first comes again. A compiled run holds only a few rows in memory.

    Parameters
    ----------
    name
        An identifier, under which `Simulation.run` takes the rows.
    columns
        The number of values in a row.
    dtype
        The NumPy type in which the rows are kept. Equations read them as numbers without a unit.
    dt
        How long each row lasts, with a unit of time.
    """

    def __init__(self, name: str, columns: int, dtype: DTypeLike, dt: Quantity) -> None:
        if not name.isidentifier():
            raise ValueError(f"the name of a stream must be an identifier, not {name!r}")
        self.name, self.columns, self.dtype, self.dt = name, int(columns), np.dtype(dtype), float(dt)
        self.rows = np.zeros((1, columns), dtype)
        self._define()

    def _define(self) -> None:
        def read(t: Any, column: Any) -> Any:
            row = (np.asarray(t) / self.dt + _EARLY).astype(np.int64) % len(self.rows)
            return self.rows[row, column].astype(float)

        Function.__init__(self, read, arg_units=[second, 1], return_unit=1, arg_types=["float", "integer"])
        kind = "uint8_t" if self.dtype == np.uint8 else c_data_type(self.dtype)
        self._implement("stream", columns=self.columns, type=kind, dt=repr(self.dt), early=repr(_EARLY))

    def _implement(self, template: str, **values: Any) -> None:
        def code(suffix: str) -> str:
            return string.Template((_TEMPLATES / f"{template}.{suffix}").read_text()).substitute(
                name=self.name, file=distinct(self.name), **values
            )

        name = f"_{template}_{self.name}"
        self.implementations.add_implementation("numpy", self.pyfunc)
        self.implementations.add_implementation("cpp", code("cpp"), name=name)
        self.implementations.add_dynamic_implementation(
            "cython", lambda owner: code("pyx"), lambda owner: {f"_rows_{self.name}": self.rows.ravel()}, name=name
        )

    def checked(self, rows: np.ndarray) -> np.ndarray:
        if np.ndim(rows) != 2 or len(rows) == 0 or np.shape(rows)[1] != self.columns:
            raise ValueError(f"stream {self.name} needs rows of {self.columns} columns, not the shape {np.shape(rows)}")
        return np.ascontiguousarray(rows, self.dtype)

    def _identity(self) -> tuple[str, int, np.dtype, float]:
        return self.name, self.columns, self.dtype, self.dt

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stream) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


class Table(Stream):
    """A function `f(row)` for equations: one column of integers that come at run time, and are read in any order."""

    def __init__(self, name: str) -> None:
        super().__init__(name, 1, np.int32, 0 * second)

    def _define(self) -> None:
        def read(row: Any) -> Any:
            return self.rows[row, 0]

        Function.__init__(self, read, arg_units=[1], return_unit=1, arg_types=["integer"], return_type="integer")
        self._implement("table")
