"""`respike.assess`: will a device learn, in what circuit, and what should be improved?"""

import html
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from respike.api import worker
from respike.api.fitting import load_device
from respike.api.values import Overrides, plain, plain_overrides


class Assessment(Mapping[str, Any]):
    """What ``respike assess`` prints, as a read-only mapping. A notebook shows it as the page."""

    def __init__(self, summary: dict[str, Any]) -> None:
        self._summary = summary

    def __getitem__(self, key: str) -> Any:
        return self._summary[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._summary)

    def __len__(self) -> int:
        return len(self._summary)

    @property
    def rules(self) -> dict[str, dict[str, Any]]:
        """The findings by paper, with the rates `as_published`, `adapted` and `reference` from 0 to 1."""
        return self["rules"]

    @property
    def page(self) -> Path:
        """The HTML file. The PDF and the CSV of each figure lie beside it."""
        return Path(self["page"])

    def __repr__(self) -> str:
        lines = [f"{rule['title']}: {rule['conclusion']}" for rule in self.rules.values()]
        return "\n  ".join([f"Assessment of {self['device']['title']!r}, in {self.page}", *lines])

    def _repr_html_(self) -> str:
        page = html.escape(self.page.read_text(encoding="utf-8"))
        return f'<iframe title="Assessment" srcdoc="{page}" style="width: 100%; height: 40rem; border: 0"></iframe>'


def assess(
    device: Any,
    down: Any = None,
    *,
    rules: str | Sequence[str] | None = None,
    overrides: Overrides | None = None,
    seeds: int | None = None,
    compare: str | Sequence[str] = (),
    output: str | os.PathLike[str] | None = None,
    cores: int | None = None,
    **reading: Any,
) -> Assessment:
    """Try a device with the learning rules, adapt their circuits to it, and write a page with the answer.

    Runs go to the store under ``results/``, so an interrupted call resumes and a repeated one computes nothing.

    Parameters
    ----------
    device
        What `respike.fit` returns, a device file, a name in the catalogue, or measurements as `respike.fit` takes them.
    down
        The measurements of depression, if they are apart from those of potentiation.
    rules
        Some of ``"querlioz2013"``, ``"lewden2019"`` and ``"payvand2020"``. The default is all three.
    overrides
        Config keys with their values, for each rule that has the key, or for one as in
        ``{"querlioz2013.model.outputs": 300}``. A key of ``circuit`` is held fixed in the search.
    seeds
        How many runs each reported rate is the mean of, from 2 to 100. The default depends on the preset.
    compare
        Devices of the catalogue to adapt and test as well, or ``"all"``.
    output
        The folder for the page. The default is one under ``results/assess/``.
    cores
        How many runs are computed at a time. The default is one for each core.
    **reading
        How to read the measurements, such as ``read_voltage=0.1``. See `respike.fit`.

    Returns
    -------
    Assessment
        The JSON of the command, as in ``assessment.rules["querlioz2013"]["adapted"]``.

    Raises
    ------
    InputError
        If the device cannot be read, or a rule, key or value is not valid.
    """
    asked = plain_overrides(overrides)
    loaded = load_device(*(source for source in (device, down) if source is not None), **reading)
    described = {
        "name": loaded.name,
        "config": loaded.config,
        "title": loaded.title,
        "table": None if loaded.table is None else loaded.table.to_dict("list"),
        "facts": {name: getattr(loaded, name) for name in ("warnings", "notes", "assumed", "rmse")},
    }
    options = {"rules": rules, "seeds": seeds, "compare": compare, "output": output, "cores": cores}
    request = {name: plain(value, name) for name, value in options.items()} | {"overrides": asked}
    return Assessment(worker.call("respike.api.assessment:assess_described", described, request))
