"""Events in an HDF5 file: a group of the arrays x, y, t and p, a table with those fields, or a plain array."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from respike.data.events import event_columns
from respike.data.events.event_columns import Hints, field_of
from respike.data.events.recording import Recording, stated_sensor
from respike.data.summaries import listed
from respike.errors import InputError

_MOST_BYTES = 2 << 30  # of one recording, once decompressed
_PROPHESEE_FILTER = 0x8ECF


def read(path: Path, hints: Hints) -> Recording:
    import h5py  # slow to import

    with contextlib.suppress(ImportError):
        import hdf5plugin  # noqa: F401  (importing it registers Blosc, Zstandard and other compressions)

    try:
        with h5py.File(path, "r", locking=False) as file:
            datasets: dict[str, Any] = {}
            file.visititems(lambda name, node: datasets.update({name: node} if isinstance(node, h5py.Dataset) else {}))
            place, members = _chosen(path, _candidates(datasets), hints.group)
            _check_readable(path, list(members.values()))
            attributes = {**file.attrs, **file[place].attrs}
            names = sorted(members, key=lambda name: "xytp".find(field_of(name) or ""))
            arrays = {_heading(name, members[name]): members[name][()] for name in names}
    except PermissionError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError, TypeError):  # h5py raises each of these for some damage
        raise InputError(f"{path}: is truncated or damaged, or not an HDF5 file") from None
    recording = event_columns.from_arrays(path, arrays, hints if "events" in arrays else replace(hints, columns=None))
    sensor = stated_sensor("\n".join(f"{name} {value}" for name, value in attributes.items()))
    return replace(recording, sensor=sensor, form=f"HDF5 at '{place}', {recording.form}")


def _candidates(datasets: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The places in a file that hold events, each with its data sets by name."""
    found: dict[str, dict[str, Any]] = {}
    for place, dataset in datasets.items():
        group, _, name = place.rpartition("/")
        if field_of(name):
            found.setdefault(f"/{group}", {})[name] = dataset
        is_plain_array = dataset.ndim == 2 and ("event" in name.lower() or len(datasets) == 1)
        if is_plain_array or _are_events(dataset.dtype.names or ()):
            found[f"/{place}"] = {"events": dataset}
    return {place: members for place, members in found.items() if "events" in members or _are_events(members)}


def _are_events(names: Any) -> bool:
    return {"x", "t"} <= set(map(field_of, names))


def _chosen(path: Path, found: dict[str, dict[str, Any]], group: str | None) -> tuple[str, dict[str, Any]]:
    if not found:
        raise InputError(f"{path}: has no group with the arrays x, y, t and p, and no table of events")
    wanted = f"/{(group or '').strip('/')}"
    within = [place for place in found if place.startswith(f"{wanted.rstrip('/')}/") or place == wanted]
    matching = [wanted] if group and wanted in found else within
    if len(matching) != 1:
        fault = "holds events in several places" if matching else f"has no events in '{group}'"
        raise InputError(f"{path}: {fault}; set data.group to one of {listed(list(found))}")
    return matching[0], found[matching[0]]


def _check_readable(path: Path, datasets: list[Any]) -> None:
    import h5py

    if sum(dataset.nbytes for dataset in datasets) > _MOST_BYTES:
        raise InputError(f"{path}: is above the limit of {_MOST_BYTES >> 30} GiB for one recording, once decompressed")
    for dataset in datasets:
        if dataset.external or dataset.is_virtual:
            raise InputError(f"{path}: keeps '{dataset.name}' in other files; save it as one file")
        properties = dataset.id.get_create_plist()
        for code, *_ in map(properties.get_filter, range(properties.get_nfilters())):
            if h5py.h5z.filter_avail(code):
                continue
            if code == _PROPHESEE_FILTER:
                raise InputError(
                    f"{path}: is compressed with Prophesee's ECF; set HDF5_PLUGIN_PATH to its plugin, "
                    "or convert the file with metavision_file_to_dat"
                )
            raise InputError(f"{path}: needs the HDF5 compression filter {code}; run: pip install hdf5plugin")


def _heading(name: str, dataset: Any) -> str:
    """The name of a data set, with the unit that its attributes give a time."""
    unit = dataset.attrs.get("unit", dataset.attrs.get("units")) if field_of(name) == "t" else None
    return f"{name} ({unit.decode() if isinstance(unit, bytes) else unit})" if unit else name
