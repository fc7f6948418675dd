"""The work of `respike assess`, in this process: check the request, simulate, and write the answer's folder."""

import contextlib
import dataclasses
import json
import re
import shlex
from collections.abc import Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import pandas as pd

from respike.api.device import Device
from respike.api.fitting import catalogue
from respike.configuration import composition
from respike.errors import InputError, nearest
from respike.experiments.assessment import rules as known
from respike.experiments.assessment.findings import findings, words
from respike.experiments.assessment.study import carry_out
from respike.experiments.assessment.trials import Trials, trials_for
from respike.experiments.memristor_fit.merit import MERIT, describe
from respike.store import FORMAT, RESULTS, to_json
from respike.system import machine
from respike.system.cache import digest
from respike.system.console import console
from respike.system.files import write_text
from respike.system.fingerprint import fingerprint

_PAGE, _SUMMARY, _DEVICE, _STAMP = "assessment.html", "assessment.json", "device.yaml", ".stamp"
_TEMPLATE = resources.files("respike.figures.assessment") / "page.html"


def assess_device(
    device: Device,
    rules: str | Sequence[str] | None,
    overrides: Mapping[str, Any],
    seeds: int | None,
    compare: str | Sequence[str],
    output: str | None,
    cores: int | None,
) -> dict[str, Any]:
    """The arguments are those of `respike.assess`, as plain values. The result is the JSON of the command."""
    if cores is not None and not (isinstance(cores, int) and cores >= 1):
        raise InputError(f"cores must be at least 1, not {cores!r}")
    preset = str(overrides.get("preset", "quick"))
    chosen = known.rules(None if rules is None else _names(rules), preset)
    changes = {key: value for key, value in overrides.items() if key.startswith("memristor.")}
    asked = {key: value for key, value in overrides.items() if key not in changes}
    device, published = _changed(device, changes, chosen[0].name), catalogue()
    own = trials_for(chosen, device.config, asked, seeds)
    rivals = {name: published[name].config for name in _in_catalogue(_names(compare), published)}
    rivals = {name: config for name, config in rivals.items() if config != device.config}

    # All that the answer depends on. The id of a run stands for the code, the config and the data of its rule.
    request = [device.name, device.config, [rule.name for rule in chosen], sorted(overrides.items()), seeds, rivals]
    inputs = [[trials.rule, *trials.first_runs()] for trials in own]
    readings = None if device.table is None else device.table.select_dtypes("number").to_numpy()
    shown = [device.warnings, device.notes, [other.config for other in published.values()], _TEMPLATE.read_bytes()]
    folder = _folder(output, device.name, digest(request)[:8])
    stamp = digest(request, inputs, readings, shown, str(folder), fingerprint(__name__))
    if (summary := _kept(folder, stamp)) is None:
        summary = {
            "format": FORMAT,
            "device": _described(device, changes),
            "preset": preset,
            "rules": _simulated(own, rivals, cores or machine.cores(), folder),
            "page": str(folder / _PAGE),
        }
        summary = _write(folder, summary, device, published)
        write_text(folder / _STAMP, json.dumps([stamp, sorted(file.name for file in folder.glob("[!.]*"))]))
    for rule in summary["rules"].values():
        console.print(f"{rule['title']}: {rule['conclusion']}")
    console.print(f"The page is {summary['page']}")
    return summary


def assess_described(described: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
    """The same for a device that `respike.assess` has sent to a fresh interpreter."""
    device = Device.from_config(described["name"], described["config"], described["title"])
    table = described["table"] and pd.DataFrame(described["table"])
    return assess_device(dataclasses.replace(device, table=table, **described["facts"]), **request)


def _names(listed: str | Sequence[str]) -> list[str]:
    parts = listed.split(",") if isinstance(listed, str) else listed
    return [str(name).strip() for name in parts if str(name).strip()]


def _in_catalogue(names: list[str], published: Mapping[str, Device]) -> list[str]:
    for name in names:
        if name not in (valid := [*published, "all"]):
            raise InputError(f"{name} is not in the catalogue; did you mean '{nearest(name, valid)}'?")
    return list(published) if "all" in names else names


def _changed(device: Device, changes: dict[str, Any], experiment: str) -> Device:
    """The device as it is simulated: with the digits of its file, and with the user's overrides."""
    config = device.config
    if changes:
        config = composition.resolve({"experiment": experiment, "memristor": config, **changes})["memristor"]
    return dataclasses.replace(device, memristor=Device.from_config(device.name, config).memristor)


def _folder(output: str | None, name: str, request: str) -> Path:
    if output is None:
        safe = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:40] or "device"
        return (RESULTS / "assess" / f"{safe}-{request}").absolute()
    folder = Path(output).expanduser().absolute()
    if folder.exists() and not (folder / _SUMMARY).exists() and (not folder.is_dir() or any(folder.glob("[!.]*"))):
        raise InputError(f"{output}: holds something else than an assessment; give --output a new or empty folder")
    folder.mkdir(parents=True, exist_ok=True)  # if that fails, it fails before the simulations
    return folder


def _kept(folder: Path, stamp: str) -> dict[str, Any] | None:
    """The earlier answer, if it is to the same question and none of its files is gone."""
    with contextlib.suppress(OSError, ValueError):
        earlier, files = json.loads((folder / _STAMP).read_bytes())
        if earlier == stamp and all((folder / name).exists() for name in files):
            return json.loads((folder / _SUMMARY).read_bytes())
    return None


def _described(device: Device, changes: dict[str, Any]) -> dict[str, Any]:
    parameters = device.summary()
    facts = {key: parameters.pop(key) for key in ("figures_of_merit", "rmse", "ramps", "assumed", "warnings")}
    del parameters["format"]
    names = {"name": device.name, "title": device.title}
    return {**names, "parameters": parameters, **facts, "notes": device.notes, "changes": words(changes)}


def _simulated(own: list[Trials], rivals: dict[str, Any], cores: int, folder: Path) -> dict[str, Any]:
    others = [dataclasses.replace(trials, device=config) for trials in own for config in rivals.values()]
    studies = carry_out(own, others, cores)
    compared, rules = iter(studies[len(own) :]), {}
    for study in studies[: len(own)]:
        found = findings(study, {name: next(compared) for name in rivals})
        file = folder / _DEVICE
        file = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        seeds = ",".join(map(str, found["seeds"]))
        command = [*found["settings"], f"memristor={file}", *found["overrides"], f"seed={seeds}"]
        rules[study.trials.rule.name] = found | {"command": shlex.join(["respike", "run", "-m", *command])}
    return rules


def _write(folder: Path, summary: dict[str, Any], device: Device, published: Mapping[str, Device]) -> dict[str, Any]:
    from respike.figures.assessment import page, wording  # a repeat need not wait for Matplotlib

    def listed(one: Device) -> page.Listed:
        return page.Listed(one.title, one.merit, describe(one.merit), one.memristor.source)

    for rule in summary["rules"].values():
        rule["conclusion"] = wording.conclusion(rule)
    (folder / _STAMP).unlink(missing_ok=True)
    write_text(folder / _SUMMARY, text := to_json(summary))
    device.save(folder / _DEVICE)
    table = device.curves if device.table is None else device.table
    subject = page.Subject(listed(device), device.figure, table, [MERIT[name][1] for name in device.merit])
    others = {name: other for name, other in published.items() if other.config != device.config}
    page.write(folder / _PAGE, summary, subject, {name: listed(other) for name, other in others.items()})
    return json.loads(text)
