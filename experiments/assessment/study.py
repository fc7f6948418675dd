"""The order of an assessment: search for a circuit, then test. All rules and devices advance together."""

import functools
import itertools
from collections.abc import Generator, Sequence
from dataclasses import dataclass

from respike.execution import estimate
from respike.execution.runs import Run
from respike.experiments.assessment.ideals import Ideal, ideals
from respike.experiments.assessment.search import Search, search
from respike.experiments.assessment.trials import Trials
from respike.scheduler.pool import workers
from respike.store import StoredRun
from respike.system.console import console


@dataclass(frozen=True)
class Study:
    """The stored runs of one device with one rule."""

    trials: Trials
    search: Search
    tests: dict[str, list[Run]]  # by the names as_published, adapted, reference and without_learning
    ideals: list[tuple[Ideal, list[Run]]]


def carry_out(own: Sequence[Trials], others: Sequence[Trials], cores: int) -> list[Study]:
    """A study of each, computing the runs that the store lacks. The `others` are only adapted and tested.

    The runs go one by one and not in run groups, since each size of a group would be another compilation.
    """
    plans = [*(_plan(trials, in_full=True) for trials in own), *(_plan(trials, in_full=False) for trials in others)]
    steps = max(len(trials.rule.rounds) for trials in own) + 2
    studies: dict[int, Study] = {}

    def next_runs() -> list[Run]:
        """The plans take turns, so that the workers compile different models and do not wait for the same one."""
        wanted = []
        for number, plan in enumerate(plans):
            try:
                wanted.append([] if number in studies else next(plan))
            except StopIteration as end:
                studies[number] = end.value
        return list({run.id: run for turn in itertools.zip_longest(*wanted) for run in turn if run}.values())

    with workers(cores) as do:
        for step, runs in enumerate(iter(next_runs, []), start=1):
            if missing := [run for run in runs if not StoredRun(run.id).finished]:
                work = "searching on held-out training data" if step < steps else "testing"
                title = f"Step {step} of {steps}, {work}, {len(missing)} run{'s' if missing[1:] else ''}"
                estimate.announce(title, [(run.protocol, run.settings) for run in missing], cores)
                if not console.is_terminal:  # a terminal shows a bar with that title
                    console.print(title)
                do([functools.partial(Run.compute, run) for run in missing], title)
    return [studies[number] for number in range(len(plans))]


def _plan(trials: Trials, in_full: bool) -> Generator[list[Run], None, Study]:
    found = yield from search(trials)
    circuit = found.best.circuit
    tests, improved = {"as_published": trials.tested({}), "adapted": trials.tested(circuit)}, []
    if in_full:
        tests |= {"reference": trials.papers_own(), "without_learning": trials.tested(circuit | trials.rule.frozen)}
        improved = [(ideal, trials.tested(ideal.overrides)) for ideal in ideals(trials, circuit, found.best.design)]
    by_seed = zip(*tests.values(), *(runs for _, runs in improved), strict=True)
    yield [run for runs in by_seed for run in runs]
    return Study(trials, found, tests, improved)
