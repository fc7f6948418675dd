"""Readings that are numbers already, as tables: arrays and data frames, and MATLAB's and NumPy's files."""

import math
import re
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from respike.data.pulses.columns import named_role
from respike.data.spreadsheets.cells import MAX_BYTES, MAX_COLUMNS
from respike.data.spreadsheets.notation import split_heading
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError, nearest

SUFFIXES = ".mat", ".npy", ".npz"
_MAX_NUMBERS = 10_000_000
_MAX_DEPTH = 8  # of MATLAB's structs and cells
_BRIAN_UNITS = {"siemens": "S", "ohm": "ohm", "amp": "A", "volt": "V", "second": "s"}


def table_of(readings: Any, label: str) -> Table:
    """The table of an array, a Brian2 quantity, a list of ramps, a pandas object or a mapping of headings to values."""
    if hasattr(readings, "to_frame"):  # a pandas Series
        readings = readings.to_frame()
    if hasattr(readings, "reset_index") and any(readings.index.names):  # a named index is a column, such as the pulse
        readings = readings.reset_index(allow_duplicates=True)
    if hasattr(readings, "items"):
        variables = [(name if isinstance(name, str) else "", values) for name, values in readings.items()]
    elif isinstance(readings, list | tuple) and readings and all(np.iterable(ramp) for ramp in readings):
        same_length = len({len(ramp) for ramp in readings}) == 1
        variables = [("", readings)] if same_length else [("", ramp) for ramp in readings]
    else:
        variables = [("", readings)]
    return _table(Path(label), variables, [], "numbers from Python")


def read_arrays(path: Path, name: str | None = None) -> Table:
    """The table of a .mat, .npy or .npz file: of all its variables, or of those under `name`."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _too_large(path)
        with warnings.catch_warnings(action="ignore"):
            variables = _matlab(path) if path.suffix.lower() == ".mat" else _numpy(path)
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError:
        raise
    except Exception as error:  # each library lets through whatever its decoders raise
        if re.search("pickle|Python objects", str(error)):
            raise InputError(f"{path}: holds pickled objects, which could run code; save plain arrays") from None
        raise InputError(f"{path}: is damaged, or is no {path.suffix} file") from error

    # A single number is a setting, such as the read voltage. It is read like a title above a table.
    settings = [
        f"{key} = {values.item():g}" + " V" * (named_role(key.rpartition(".")[2]) == "V")
        for key, values in variables.items()
        if values.size == 1
    ]
    arrays = {key: values for key, values in variables.items() if values.size > 1}
    chosen = [(key, values) for key, values in arrays.items() if name is None or f"{key}.".startswith(f"{name}.")]
    if arrays and not chosen:
        raise InputError(
            f"{path}: --sheet names {name!r}, which is not there; did you mean {nearest(name or '', arrays)!r}?"
        )
    form = f"variables {', '.join(key for key, _ in chosen[:8])}" if any(key for key, _ in chosen) else "an array"
    headed = [(key.rpartition(".")[2] if key[-1:].isalpha() else key, values) for key, values in chosen]
    return _table(path, headed, settings, form)


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: is above the limit of {_MAX_NUMBERS:,} numbers or {MAX_BYTES // 10**6} MB")


def _numpy(path: Path) -> dict[str, np.ndarray]:
    if not zipfile.is_zipfile(path):
        return dict(_flattened("", np.load(path, mmap_mode="r", allow_pickle=False)))
    with np.load(path, allow_pickle=False) as archive:
        if sum(entry.file_size for entry in archive.zip.infolist()) > MAX_BYTES:
            raise _too_large(path)
        return dict(_flattened("", dict(archive)))


def _matlab(path: Path) -> dict[str, np.ndarray]:
    import h5py
    from scipy.io import loadmat, whosmat

    if not h5py.is_hdf5(path):
        with path.open("rb") as opened:
            if sum(math.prod(shape) for _, shape, _ in whosmat(opened)) > _MAX_NUMBERS:
                raise _too_large(path)
            opened.seek(0)
            return dict(_flattened("", loadmat(opened, simplify_cells=True)))

    count = 0

    def content(node: Any, depth: int) -> Any:
        """Version 7.3 is HDF5, with the axes reversed and with cells as references."""
        nonlocal count
        count += max(getattr(node, "size", 0) or 0, 1000)
        if count > _MAX_NUMBERS or depth > _MAX_DEPTH:
            raise _too_large(path)
        if isinstance(node, h5py.Group):
            own = [key for key in node if key[0] != "#" and isinstance(node.get(key, getlink=True), h5py.HardLink)]
            return {key: content(node[key], depth + 1) for key in own}
        kind = node.attrs.get("MATLAB_class")
        if kind in (b"char", b"string", b"table") or node.attrs.get("MATLAB_empty") or node.external or node.is_virtual:
            return None
        if h5py.check_dtype(ref=node.dtype):
            return [content(file[reference], depth + 1) for reference in node[()].ravel()]
        return np.transpose(node[()])

    with h5py.File(path, "r") as file:
        return dict(_flattened("", content(file, 0)))


def _flattened(name: str, value: Any) -> list[tuple[str, np.ndarray]]:
    """The arrays of numbers in structs and cells, under names such as `data.G` and `ramps.2`."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        value = dict(enumerate(value.ravel() if isinstance(value, np.ndarray) else value, 1))
    if isinstance(value, Mapping):
        inner = ((f"{name}.{key}".lstrip("."), item) for key, item in value.items() if not str(key).startswith("__"))
        return [pair for key, item in inner for pair in _flattened(key, item)]
    array = np.asarray(value)
    return [(name, array)] if array.dtype.kind in "iuf" else []


def _table(path: Path, variables: list[tuple[str, Any]], titles: list[str], form: str) -> Table:
    headed: list[tuple[str, str, np.ndarray]] = []
    count = 0
    for heading, values in variables:
        name, unit = split_heading(heading)
        try:
            array = np.squeeze(np.asarray(values))
        except ValueError:
            raise InputError(f"{path}: its rows differ in length; give a list of ramps") from None
        if not 0 < array.ndim <= 2 or array.dtype.kind == "c":
            cause = f"has {array.ndim} dimensions" if array.ndim > 2 else "is no array of real numbers"
            advice = ", or choose a variable with --sheet" * (len(variables) > 1 and path.suffix.lower() in SUFFIXES)
            raise InputError(f"{path}: {name or 'it'} {cause}; give a trace or a matrix of ramps{advice}")
        if (count := count + array.size) > _MAX_NUMBERS:
            raise _too_large(path)
        if array.ndim == 2 and array.shape[1] > max(len(array), 4) and (len(array) < 5 or array.shape[1] > MAX_COLUMNS):
            array = array.T  # too few rows for a ramp
        unit = _unit_of(values, path) or unit
        headed += [(name, unit, column) for column in (array.T if array.ndim == 2 else [array])]
    length = max((len(column) for *_, column in headed), default=0)
    if length * len(headed) > _MAX_NUMBERS:
        raise _too_large(path)
    columns = [_column(position, *entry, length) for position, entry in enumerate(headed, 1)]
    columns = [column for column in columns if not column.numeric or np.isfinite(column.values).any()]
    if not any(column.numeric for column in columns):
        advice = "; MATLAB's tables are opaque, so save its columns" * (path.suffix.lower() == ".mat")
        raise InputError(f"{path}: holds no array of numbers{advice}")
    return Table(path, columns, np.arange(1, length + 1), titles, form)


def _unit_of(values: Any, path: Path) -> str:
    """The SI unit of a Brian2 quantity or of a list of them."""
    while isinstance(values, list | tuple) and values:
        values = values[0]
    if not hasattr(values, "dim"):
        return ""
    import brian2

    for name, symbol in _BRIAN_UNITS.items():
        if values.dim == getattr(brian2, name).dim:
            return symbol
    raise InputError(f"{path}: is in {values.dim}, which is no conductance, resistance or current")


def _column(position: int, name: str, unit: str, cells: np.ndarray, length: int) -> Column:
    values = np.full(length, np.nan)
    try:
        values[: len(cells)] = cells.astype(float)
    except (TypeError, ValueError):
        return Column(position, name, unit, [*map(str, cells), *[""] * (length - len(cells))], values, 0, numeric=False)
    values[np.isinf(values)] = np.nan
    return Column(position, name, unit, [repr(value) for value in values.tolist()], values, None, numeric=True)
