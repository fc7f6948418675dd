"""Run a converted network on samples, and read its outputs from the spikes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.limits import LONGEST_RUN
from respike.experiments.mesquida2018.playback import play
from respike.models.mesquida2018 import conversion
from respike.models.mesquida2018.circuit import Circuit

_VALUES_AT_ONCE = 2**21  # of the input, which keeps a run's memory near 100 MB
_LONGEST_CASE = 10**7  # ticks, which take about a second


@dataclass(frozen=True)
class Inference:
    """A row for each sample."""

    outputs: np.ndarray
    spikes: np.ndarray  # those of the inputs included, as section 5.2.5 counts them
    events: np.ndarray
    fired: np.ndarray  # spikes of each neuron of the netlist, over all samples


def infer(
    circuit: Circuit,
    samples: np.ndarray,
    engine: Engine,
    starts: np.ndarray | None = None,
    report: Callable[[float], None] = lambda share: None,
) -> Inference:
    """For a recurrent network `samples` are steps, and `starts` marks the first of each sequence.

    A sequence has the outputs of its last step. Its counts include one more step, which empties the network.
    """
    if circuit.period > _LONGEST_CASE:
        raise InputError(
            f"a sample could last {circuit.period:,} ticks, above the limit of {_LONGEST_CASE:,}; use fewer bits"
        )
    clear, ends = None, np.arange(1, len(samples) + 1)
    if starts is not None:
        after = np.append(np.flatnonzero(starts)[1:], len(samples))
        samples, clear = np.insert(samples, after, 0, axis=0), np.insert(np.zeros(len(samples), dtype=int), after, 1)
        ends = np.flatnonzero(clear) + 1

    outputs, spikes, events, fired = [], [], [], []
    for part in _parts(ends, min(_VALUES_AT_ONCE // samples[0].size, LONGEST_RUN // circuit.period)):

        def advance(share: float, part: slice = part) -> None:
            report((part.start + share * (part.stop - part.start)) / len(samples))

        stimulus = conversion.stimulus_of(circuit, samples[part], None if clear is None else clear[part])
        played = play(circuit, stimulus, engine=engine, report=advance)
        outputs.append(np.column_stack([played[name] for name in circuit.outputs]))
        spikes.append(played.input_spikes + played.spikes)
        events.append(played.events)
        fired.append(played.fired)
    sent, delivered = (np.add.reduceat(np.concatenate(column), np.append(0, ends[:-1])) for column in (spikes, events))
    return Inference(
        np.concatenate(outputs)[ends - (1 if clear is None else 2)], sent, delivered, np.sum(fired, axis=0)
    )


def _parts(ends: np.ndarray, size: int) -> Iterator[slice]:
    """Runs of about `size` cases, which stop only at one of the `ends`."""
    start = 0
    while start < ends[-1]:
        waiting = ends[ends > start]
        stop = int(waiting[max(int(np.sum(waiting <= start + size)) - 1, 0)])
        yield slice(start, stop)
        start = stop
