"""Runs from Python: one, a sweep, or all that are stored."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from respike.api import worker
from respike.api.values import Overrides, checked_cores, plain_overrides
from respike.errors import InputError
from respike.store import RESULTS, StoredRun
from respike.system.console import notice

if TYPE_CHECKING:
    from pandas import DataFrame

Folder = str | os.PathLike[str]


def run(experiment: str, overrides: Overrides | None = None, *, config_dir: Folder | None = None) -> StoredRun:
    """Run an experiment, unless the store has its result already.

    Parameters
    ----------
    experiment
        Its name, such as ``"querlioz2013"``. ``respike list`` shows them all.
    overrides
        Config keys with their values, such as ``{"model.tau": 80 * ms, "preset": "smoke"}``. A quantity may also be
        text, as in ``"80ms"``. The value of ``"memristor"`` may be a name, a file, or the result of `fit`.
    config_dir
        A folder with configs and Python modules of your own.

    Returns
    -------
    StoredRun
        It has ``metrics``, ``arrays`` and ``config``.

    Raises
    ------
    InputError
        For an unknown key, a value that is not valid, or anything else that you can mend.
    """
    (only,) = _runs(experiment, [plain_overrides(overrides)], 1, config_dir, 1)
    return only


def sweep(
    experiment: str,
    over: Mapping[str, Iterable[Any]],
    overrides: Overrides | None = None,
    *,
    repeats: int = 1,
    config_dir: Folder | None = None,
    cores: int | None = None,
) -> "DataFrame":
    """Run an experiment for every combination of values, and return a row for each run.

    Parameters
    ----------
    experiment, overrides, config_dir
        As for `run`.
    over
        Config keys with their values, such as ``{"model.tau": [50 * ms, 100 * ms]}``.
    repeats
        Runs of each combination, with consecutive seeds.
    cores
        How many processes may compute. By default there is one for each core.

    Returns
    -------
    DataFrame
        A column for each key of ``over`` and for each scalar metric, then ``seed``, ``basis``, and the id ``run``.
        A quantity is a number in SI units, so that it can be plotted.
    """
    from respike.configuration.composition import crossed

    fixed, axes = plain_overrides(overrides), _axes(over)
    if not isinstance(repeats, int) or repeats < 1:
        raise InputError(f"repeats must be a whole number of at least 1, not {repeats!r}")
    if repeats > 1 and "seed" in axes:
        raise InputError("repeats take consecutive seeds, so give either repeats or the seeds to sweep")
    for key in sorted(axes.keys() & fixed.keys()):
        raise InputError(f"{key} is both swept and among the overrides; give it once")
    points = crossed(axes, repeats)
    runs = _runs(experiment, [fixed | point for point in points], repeats, config_dir, cores)
    return _table(runs, [point for point in points for _ in range(repeats)])


def load(results: Folder = RESULTS) -> "DataFrame":
    """List every finished run of a store, from any release.

    Parameters
    ----------
    results
        The folder that holds ``runs/``.

    Returns
    -------
    DataFrame
        A row for each run, in the order in which they finished. The columns are ``protocol``, each config key that
        varies among the runs of one protocol, and the rest as for `sweep`. ``StoredRun(id)`` opens a run's arrays.
    """
    folder = Path(results).expanduser().absolute()
    if not (folder / "runs").is_dir():
        raise InputError(f"{results} holds no runs; name the folder that has runs/ in it, such as results")
    runs = []
    for file in sorted(folder.glob("runs/*/result.json")):
        if (stored := StoredRun(file.parent.name, results=folder)).finished:
            runs.append(stored)
        else:
            notice(f"{stored.folder} is damaged, and is left out")
    runs.sort(key=lambda run: run.result["provenance"]["finished"])
    configs = [dict(_flat(run.config)) for run in runs]
    keys = ["protocol", *_varying(configs)]
    return _table(runs, [{key: config[key] for key in keys if key in config} for config in configs])


def compute(sweep: list[dict[str, Any]], repeats: int, config_dir: str | None, cores: int) -> list[str]:
    """The worker's side of `run` and `sweep`. It returns the ids."""
    from respike.configuration.composition import adopt
    from respike.execution import requests

    runs = requests.planned(sweep, adopt(Path(config_dir) if config_dir else None), repeats)
    return [run.id for run in requests.stored(runs, cores, str(sweep[0]["experiment"]))]


def _runs(
    experiment: str, sweep: list[dict[str, Any]], repeats: int, config_dir: Folder | None, cores: int | None
) -> list[StoredRun]:
    named = [plain_overrides({"experiment": experiment}) | overrides for overrides in sweep]
    ids = worker.call(f"{__name__}:compute", named, repeats, config_dir, checked_cores(cores))
    return [StoredRun(run_id, results=RESULTS.absolute()) for run_id in ids]


def _axes(over: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    if not isinstance(over, Mapping):
        raise InputError(f"the sweep must map keys to lists of values, as {{'seed': [1, 2]}} does, and not be {over!r}")
    axes = {}
    for key, values in over.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
            raise InputError(f"the values of {key} to sweep must be a list, not {values!r}")
        axes[key] = [value for one in values for value in plain_overrides({key: one}).values()]
    return axes


def _flat(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        yield from _flat(value, f"{prefix}{key}.") if isinstance(value, Mapping) else [(f"{prefix}{key}", value)]


def _varying(configs: list[dict[str, Any]]) -> list[str]:
    values: dict[tuple[str, str], set[str]] = {}
    for config in configs:
        for key, value in config.items():
            values.setdefault((config["protocol"], key), set()).add(repr(_cell(value)))
    return list(dict.fromkeys(key for (_, key), found in values.items() if len(found) > 1))


def _table(runs: list[StoredRun], points: list[dict[str, Any]]) -> "DataFrame":
    from respike.tables import run_table

    cells = [{key: _cell(value) for key, value in point.items()} for point in points]
    return run_table([StoredRun(run.id, point, run.results) for run, point in zip(runs, cells, strict=True)])


def _cell(value: Any) -> Any:
    """A quantity becomes its number in SI units, and a list or a device becomes text, by which rows can be grouped."""
    if isinstance(value, str):
        from respike.configuration.units import parse_number

        return value if (parsed := parse_number(value)) is None else parsed[0]
    return str(value) if isinstance(value, list | dict) else value
