"""The search for the adapted circuit. It sees held-out training data only, and seeds of its own.

A first guess makes the device step much as the paper's own does. Each round then moves one coordinate at a time from
the best circuit so far. All of that uses one seed, whose luck favours some circuits, so the best few are run again with
further seeds and the best mean wins. The paper's circuit takes part, and stays if nothing beats it.
"""

import math
import statistics
from collections.abc import Generator, Iterable
from dataclasses import dataclass

from respike.execution.runs import Run
from respike.experiments.assessment.circuits import NEGLIGIBLE_G_MIN, Design, circuit_for, design_of, steps_at
from respike.experiments.assessment.trials import Overrides, Trials, rates

_FINALISTS, _FURTHER_SEEDS = 3, 2


@dataclass
class Candidate:
    circuit: Overrides  # empty for the paper's
    design: Design | None
    round: int
    runs: list[Run]

    @property
    def rate(self) -> float:
        return statistics.fmean(rates(self.runs))


@dataclass(frozen=True)
class Search:
    candidates: list[Candidate]
    best: Candidate


def search(trials: Trials) -> Generator[list[Run], None, Search]:
    """Yield the runs of each round, which the caller stores before it asks for the next."""
    memristor, most_pulses = trials.memristor({}), trials.rule.most_pulses
    tried: dict[str, Candidate] = {}
    centre = first_guess(trials)
    for number, moves in enumerate(trials.rule.rounds, start=1):
        designs = [centre.moved(name, value) for name, values in moves.items() for value in values]
        circuits = [circuit_for(design, memristor, most_pulses) for design in designs]
        if number == 1:
            circuits = [{}, circuit_for(centre, memristor, most_pulses), *circuits]
        for circuit in (circuit | trials.pinned for circuit in circuits):
            run = trials.held_out(circuit, 0)
            design = design_of(run.settings.circuit, memristor, most_pulses)
            tried.setdefault(run.id, Candidate(circuit, design, number, [run]))
        yield [candidate.runs[0] for candidate in tried.values()]
        centre = _ranked(tried.values())[0].design or centre

    finalists = _ranked(tried.values())[:_FINALISTS]
    for finalist in finalists:
        finalist.runs += [trials.held_out(finalist.circuit, 1 + repeat) for repeat in range(_FURTHER_SEEDS)]
    yield [run for finalist in finalists for run in finalist.runs]
    return Search(list(tried.values()), _ranked(finalists)[0])


def _ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The best first, and of equal ones the earliest."""
    return sorted(candidates, key=lambda candidate: -candidate.rate)


def first_guess(trials: Trials) -> Design:
    up, down = steps_at(trials.papers_memristor)
    design = Design(math.sqrt(up * down), up / down, None)
    for coordinate, value in trials.rule.first_guess.items():
        design = design.moved(coordinate, value)
    has_nothing_to_subtract = design.reference == 0 and trials.memristor({}).lowest <= NEGLIGIBLE_G_MIN
    return design.moved("reference", None) if has_nothing_to_subtract else design
