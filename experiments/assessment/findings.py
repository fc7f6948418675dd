"""What the stored runs of a study say, as the plain values of the command's JSON."""

import dataclasses
import json
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from respike.execution.runs import Run
from respike.experiments.assessment.ideals import PROPERTIES
from respike.experiments.assessment.statistics import gain
from respike.experiments.assessment.study import Study
from respike.experiments.assessment.trials import Overrides, rates
from respike.models.memristor import Memristor
from respike.outcome import weakest
from respike.store import StoredRun

_AS_GOOD = 0.03  # a device this near to the paper's own learns as well as it
_LEAST_LEARNING = 0.1  # if the paper's own device gains less than this by learning, the runs can tell nothing
_LEAST_SHARE = 0.25  # of that gain; a device that gets less cannot learn


def findings(study: Study, compared: Mapping[str, Study]) -> dict[str, Any]:
    """The answer for one rule. docs/guide/assess.md describes each key."""
    trials, adapted = study.trials, [StoredRun(run.id) for run in study.tests["adapted"]]
    test_samples = int(adapted[0].arrays["confusion"].sum())

    def gained(after: Sequence[Run], before: str) -> dict[str, Any]:
        return dataclasses.asdict(gain(rates(after), rates(study.tests[before]), test_samples))

    limits = [
        {
            "property": ideal.name,
            "title": PROPERTIES[ideal.name][0],
            "ideal": PROPERTIES[ideal.name][1],
            **gained(runs, "adapted"),
            "rates": rates(runs),
            "overrides": words(ideal.overrides),
        }
        for ideal, runs in study.ideals
    ]
    scores = _scores(study)
    held_out = StoredRun(study.search.best.runs[0].id)
    return {
        **scores,
        "verdict": "inconclusive" if trials.asked.get("preset") == "smoke" else verdict(scores),
        "basis": weakest(StoredRun(run.id).basis for runs in study.tests.values() for run in runs),
        "title": trials.rule.title,
        "task": trials.rule.task,
        "citation": trials.rule.citation,
        "data": {
            "origin": "; ".join(source["origin"] for source in adapted[0].result["provenance"]["data"]),
            "classes": len(adapted[0].arrays["classes"]),
            "train_samples": adapted[0].config["train"]["samples"],
            "test_samples": test_samples,
        },
        "seeds": trials.seeds,
        "runs": {name: [run.id for run in runs] for name, runs in study.tests.items()},
        "gains": {f"over_{name}": gained(study.tests["adapted"], name) for name in study.tests if name != "adapted"},
        "circuit": adapted[0].config["circuit"],
        "sets_pulse_length": trials.rule.most_pulses is None,
        "settings": words(trials.settings),
        "search": {
            "train_samples": held_out.config["train"]["samples"],
            "held_out_samples": int(held_out.arrays["confusion"].sum()),
            "seeds": [run.settings.seed for run in study.search.best.runs],
            "fixed": words(trials.pinned),
            "tried": [
                {
                    "round": candidate.round,
                    "overrides": words(candidate.circuit),
                    "balance": candidate.design.balance if candidate.design else None,
                    "rates": rates(candidate.runs),
                    "chosen": candidate is study.search.best,
                }
                for candidate in study.search.candidates
            ],
        },
        "limits": sorted(limits, key=lambda limit: -limit["gain"]),
        "writes": {name: _writes(study.tests[name]) for name in ("as_published", "adapted")},
        "warnings": {name: _warnings(study.tests[name]) for name in ("as_published", "adapted")},
        "compared": {name: _scores(other) for name, other in compared.items()},
    }


def verdict(scores: Mapping[str, Any]) -> str:
    """From the mean rates. Without learning, labelling alone lifts a network above chance, so that is the baseline."""
    possible, achieved = (scores[name] - scores["without_learning"] for name in ("reference", "adapted"))
    if possible < _LEAST_LEARNING:
        return "inconclusive"
    if achieved < _LEAST_SHARE * possible:
        return "cannot learn"
    return "learns" if scores["adapted"] >= scores["reference"] - _AS_GOOD else "learns less well"


def write_energy(memristor: Memristor, pulses: float, up_share: float, level: float) -> float | None:
    """V^2 G t, in joules, of that many pulses across an ohmic device at that share of its range."""
    pulse = memristor.pulse
    if pulse.V_p is None or pulse.V_m is None or pulse.width is None:
        return None
    conductance = float(memristor.G_min + level * (memristor.G_max - memristor.G_min))
    squared_voltage = up_share * float(pulse.V_p) ** 2 + (1 - up_share) * float(pulse.V_m) ** 2
    return pulses * squared_voltage * conductance * float(pulse.width)


def _scores(study: Study) -> dict[str, Any]:
    each = {name: rates(runs) for name, runs in study.tests.items()}
    return {
        **{name: statistics.fmean(values) for name, values in each.items()},
        "spread": {name: statistics.stdev(values) for name, values in each.items()},
        "rates": each,
        "overrides": words(study.search.best.circuit),
    }


def _writes(runs: Sequence[Run]) -> dict[str, Any]:
    metrics = [StoredRun(run.id).metrics for run in runs]

    def mean(name: str) -> float:
        return statistics.fmean(own[name] or 0 for own in metrics)

    # A rule that sets the length of its pulses reports their summed length, in units of the measured pulse.
    pulses = mean("pulse_lengths_per_device" if "pulse_lengths_per_device" in metrics[0] else "writes_per_device")
    levels = {"energy_per_device": mean("mean_level"), "energy_at_G_min": 0, "energy_at_G_max": 1}
    return {
        "per_device": mean("writes_per_device"),
        "most_per_device": max(own["most_writes_per_device"] for own in metrics),
        **{
            name: write_energy(runs[0].settings.memristor, pulses, mean("writes_up_share"), level)
            for name, level in levels.items()
        },
    }


def _warnings(runs: Sequence[Run]) -> list[str]:
    """Those of the first seed that has any, without their advice to do what has just been done."""
    warnings: list[str] = next(filter(None, (StoredRun(run.id).metrics["warnings"] for run in runs)), [])
    return [warning.partition(" `respike assess`")[0] for warning in warnings]


def words(overrides: Overrides) -> list[str]:
    """As the command line takes them."""
    return [
        f"{key}={value if isinstance(value, str) else json.dumps(value, separators=(',', ':'))}"
        for key, value in overrides.items()
    ]
