"""The rule of section 5.2.5 for a rate-coded classifier: it runs until one class leads all others by enough spikes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.experiments.mesquida2018.playback import Playback, play
from respike.models.mesquida2018 import rate_conversion
from respike.models.mesquida2018.circuit import Circuit

_SAMPLES_AT_ONCE = 1000
_SPIKES_AT_ONCE = 2**25  # that the inputs of one run could have
_FIRST_WINDOW, _GROWTH = 96, 3  # ticks, and the factor for the samples that need more. Neither changes a result.


@dataclass(frozen=True)
class Decisions:
    """A row for each sample. An undecided one is answered by its leader at the end."""

    answers: np.ndarray
    decided: np.ndarray
    ticks: np.ndarray
    spikes: np.ndarray  # those of the inputs included
    events: np.ndarray


def run_until_decided(
    circuit: Circuit,
    samples: np.ndarray,
    high: int,
    lead: int,
    longest: int,
    engine: Engine,
    report: Callable[[float], None] = lambda share: None,
) -> Decisions:
    """A run cannot stop on a condition, so each sample runs until its decision is seen, and then again up to it."""

    def shown(chosen: np.ndarray, ticks: np.ndarray) -> Playback:
        stimulus = rate_conversion.stimulus_of(circuit, samples[chosen], high, ticks)
        return play(circuit, stimulus, engine=engine, period=ticks + 1, fresh=True)

    def in_parts(chosen: np.ndarray, ticks: float) -> list[np.ndarray]:
        size = int(np.clip(_SPIKES_AT_ONCE // (ticks * samples[0].size), 1, _SAMPLES_AT_ONCE))
        return [chosen[start : start + size] for start in range(0, len(chosen), size)]

    ticks, decided, window = np.full(len(samples), longest), np.zeros(len(samples), dtype=bool), 0
    while window < longest and not decided.all():
        window = min(max(_FIRST_WINDOW, _GROWTH * window), longest)
        for part in in_parts(np.flatnonzero(~decided), window):
            has_lead = _leads(circuit, shown(part, np.full(len(part), window)), window) >= lead
            decided[part] = has_lead.any(axis=1)
            ticks[part] = np.where(decided[part], has_lead.argmax(axis=1) + 1, longest)
            report(0.7 * decided.mean())

    rows = []
    for part in in_parts(np.arange(len(samples)), ticks.mean()):
        played = shown(part, ticks[part])
        answers = np.argmax([played[name] for name in circuit.outputs], axis=0)
        rows.append((answers, played.input_spikes + played.spikes, played.events))
        report(0.7 + 0.3 * part[-1] / len(samples))
    answers, spikes, events = map(np.concatenate, zip(*rows, strict=True))
    return Decisions(answers, decided, ticks, spikes, events)


def _leads(circuit: Circuit, played: Playback, window: int) -> np.ndarray:
    """By case and tick, how far the class with the most spikes so far is ahead of the next."""
    counts = np.zeros((played.record.cases, window, len(circuit.outputs) + 1), dtype=np.int32)
    for number, signal in enumerate(circuit.outputs.values()):
        counts[(*played.record.on(signal.wires[0]), number)] = 1
    ranked = np.sort(counts.cumsum(axis=1), axis=2)
    return ranked[..., -1] - ranked[..., -2]
