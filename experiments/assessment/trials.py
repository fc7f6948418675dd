"""The runs of one device with one learning rule."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from respike.configuration import composition
from respike.configuration.validation import unknown_key, validate
from respike.errors import InputError
from respike.execution.runs import Run
from respike.experiments.assessment.rules import Rule
from respike.models.memristor import Memristor
from respike.models.parameters import Seed
from respike.store import StoredRun

Overrides = dict[str, Any]

_SEARCH_SEEDS_FROM = 1000  # above the first seed, so that no network instance of the search is also tested
MOST_SEEDS = 100
_RESERVED = {
    "experiment": "choose the experiments with --rules",
    "memristor": "give the device as the first argument",
    "test.held_out": "assess searches on held-out training data and reports the test set",
}


@dataclass(frozen=True)
class Trials:
    rule: Rule
    device: Mapping[str, Any]  # the keys of a device file
    asked: Overrides  # the user's overrides, but for those of the circuit
    pinned: Overrides  # the keys of the circuit that the user has fixed, and the search leaves alone
    seed_count: int

    @property
    def settings(self) -> Overrides:
        """What all runs of the test share."""
        settings = {"experiment": self.rule.name, **self.rule.settings, **self.asked}
        return {key: value for key, value in settings.items() if key != "seed"}

    @functools.cached_property
    def seeds(self) -> list[int]:
        first = validate(Seed, composition.resolve({"experiment": self.rule.name, **self.asked})["seed"], "seed")
        return list(range(first, first + self.seed_count))

    def tested(self, changes: Overrides) -> list[Run]:
        """The device on the test set, once for each seed."""
        return [self._run({"memristor": self.device, **changes}, seed) for seed in self.seeds]

    def papers_own(self) -> list[Run]:
        """The paper's device in the paper's circuit, on the test set."""
        return [self._run({}, seed) for seed in self.seeds]

    def held_out(self, circuit: Overrides, repeat: int) -> Run:
        """The device on a part of the training set that it has not learned from. The test set plays no part."""
        shorter = {key: value for key, value in self.rule.held_out.items() if key not in self.asked}
        changes = {"memristor": self.device, **shorter, **circuit, "test.held_out": True}
        return self._run(changes, self.seeds[0] + _SEARCH_SEEDS_FROM + repeat)

    def first_runs(self) -> list[str]:
        """The ids of a run with the device and of one with the paper's. Making them checks the user's values."""
        try:
            runs = self._run({"memristor": self.device, **self.pinned}, self.seeds[0]), self._run({}, self.seeds[0])
            return [run.id for run in runs]
        except InputError as error:
            raise InputError(f"{self.rule.name}: {error}") from None

    def memristor(self, changes: Overrides) -> Memristor:
        return self._run({"memristor": self.device, **changes}, self.seeds[0]).settings.memristor

    @functools.cached_property
    def papers_memristor(self) -> Memristor:
        return self._run({}, self.seeds[0]).settings.memristor

    def _run(self, changes: Overrides, seed: int) -> Run:
        return Run(composition.resolve(self.settings | changes | {"seed": seed}))


def trials_for(rules: Sequence[Rule], device: Mapping[str, Any], asked: Overrides, seeds: int | None) -> list[Trials]:
    """An override goes to every rule that has its key. With a rule's name and a point before it, to that rule alone."""
    if seeds is not None and not (isinstance(seeds, int) and 2 <= seeds <= MOST_SEEDS):
        raise InputError(f"seeds must be a whole number from 2 to {MOST_SEEDS}, not {seeds!r}: a spread needs two")
    valid = {rule.name: [*composition.GROUPS, *composition.valid_keys({"experiment": rule.name})] for rule in rules}
    shares: dict[str, Overrides] = {name: {} for name in valid}
    for word in sorted(asked, key=lambda word: word.partition(".")[0] in valid):  # a rule's own come last, and win
        prefix, _, rest = word.partition(".")
        names, key = ([prefix], rest) if prefix in valid else (list(valid), word)
        if key in _RESERVED:
            raise InputError(f"{word} cannot be set here: {_RESERVED[key]}")
        if key != word and key.partition(".")[0] in ("memristor", "preset"):
            raise InputError(f"{word}: the device and the preset are the same for all rules; write {key}")
        if key in ("circuit", "test") or not (takers := [name for name in names if key in valid[name]]):
            raise unknown_key(key, [other for name in names for other in valid[name] if other != key])
        for name in takers:
            shares[name][key] = asked[word]

    def split(rule: Rule) -> Trials:
        pinned = {key: value for key, value in shares[rule.name].items() if key.startswith("circuit.")}
        others = {key: value for key, value in shares[rule.name].items() if key not in pinned}
        return Trials(rule, device, others, pinned, seeds or rule.seeds)

    return [split(rule) for rule in rules]


def rates(runs: Sequence[Run]) -> list[float]:
    """The recognition rates of runs that are stored."""
    return [StoredRun(run.id).metrics["recognition_rate"] for run in runs]
