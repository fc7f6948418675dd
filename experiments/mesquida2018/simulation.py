"""Run a circuit: encode its cases, lay them out over copies and time, and read the recorded spikes back."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from respike.engines import Engine, Stream
from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.coding import Spikes, Stimulus, encode, read
from respike.models.mesquida2018.equations import TICK
from respike.models.mesquida2018.netlist import CircuitError, Netlist, whole
from respike.models.mesquida2018.network import wiring
from respike.models.mesquida2018.signals import Rate, Signal

UNCOMPILED = Engine("brian2", "numpy")

_NEURONS_AT_ONCE = 20_000  # past this, a wider network no longer makes a case cheaper
_LARGEST_RECORD = 2**30  # entries of the stimulus or the trace


@dataclass(frozen=True)
class Result:
    """What a run recorded. `result[name]` is an output's value in each case."""

    netlist: Netlist
    outputs: Mapping[str, Signal]
    record: Spikes
    delivered: np.ndarray  # synaptic events that each neuron counted, over all cases
    potentials: np.ndarray | None  # by case, neuron and tick

    def __getitem__(self, name: str) -> np.ndarray:
        return read(self.outputs, name, self.record)

    @property
    def spikes(self) -> np.ndarray:
        """Spikes in each case, apart from those of the inputs."""
        inside = self.record.channel >= 2 * self.netlist.channels
        return np.bincount(self.record.case[inside], minlength=self.record.cases)

    @cached_property
    def events(self) -> np.ndarray:
        """Synaptic events in each case. Their sum is checked against what the neurons counted."""
        table = self.netlist.table
        fan_out = np.bincount(2 * table["source"] + table["negative"], minlength=2 * len(self.netlist.neurons))
        return np.bincount(self.record.case, fan_out[self.record.channel], self.record.cases).astype(int)

    @property
    def latency(self) -> np.ndarray:
        """Ticks from the start of each case to its last output spike."""
        ticks = np.zeros(self.record.cases, dtype=int)
        for signal in self.outputs.values():
            for wire in signal.wires:
                np.maximum.at(ticks, *self.record.on(wire))
        return ticks

    def trace(self, case: int = 0) -> pd.DataFrame:
        """Every neuron at every tick of one case: its potential before any reset, and its spike as 1, 0 or -1.

        Parameters
        ----------
        case
            Its number, from 0.
        """
        if self.potentials is None:
            raise CircuitError("potentials are recorded only by simulate(..., trace=True)")
        case = whole(case, "the case", 0, self.record.cases - 1)
        potentials, mine = self.potentials[case], self.record.case == case
        spikes = np.zeros_like(potentials)
        neuron, negative = np.divmod(self.record.channel[mine], 2)
        spikes[neuron, self.record.tick[mine]] = 1 - 2 * negative
        neurons, ticks = self.netlist.neurons, potentials.shape[1]
        return pd.DataFrame(
            {
                "neuron": np.repeat([neuron.name for neuron in neurons], ticks),
                "input": np.repeat(np.arange(len(neurons)) < self.netlist.channels, ticks),
                "threshold": np.repeat([neuron.threshold for neuron in neurons], ticks),
                "tick": np.tile(np.arange(ticks), len(neurons)),
                "potential": potentials.ravel(),
                "spike": spikes.ravel(),
            }
        )


def simulate(
    circuit: Circuit,
    inputs: Mapping[str, ArrayLike],
    *,
    engine: Engine = UNCOMPILED,
    copies: int | None = None,
    poisson: int | None = None,
    trace: bool = False,
) -> Result:
    """Compute every case in Brian2, and record every spike.

    Parameters
    ----------
    circuit
        A circuit with its outputs named.
    inputs
        For each input of the circuit, by name, a whole number for each case.
    engine
        By default Brian2's NumPy target, which compiles nothing.
    copies
        How many copies of the circuit take cases side by side. Fix it to reuse one build for any number of cases.
    poisson
        A seed, which makes rate inputs Poisson trains instead of regular ones.
    trace
        Record every potential, for `Result.trace`.

    Raises
    ------
    CircuitError
        If a value is outside the bounds of its input, or the run would be too large.
    """
    stimulus = encode(circuit, inputs, None if poisson is None else np.random.default_rng(poisson))
    result = stimulate(circuit, stimulus, engine=engine, copies=copies, trace=trace)
    unfinished = (result.record.tick == circuit.period - 1).any() or result.events.sum() != result.delivered.sum()
    if unfinished:
        raise circuit.still_active()
    return result


def stimulate(
    circuit: Circuit,
    stimulus: Stimulus,
    *,
    engine: Engine = UNCOMPILED,
    copies: int | None = None,
    period: int | None = None,
    trace: bool = False,
) -> Result:
    """Play any input spikes, a case every `period` ticks. Case k runs on copy k modulo `copies`."""
    netlist, cases, period = circuit.netlist(), stimulus.cases, period or circuit.period
    copies = _copies(circuit, netlist, cases, copies)
    rounds = ceil(cases / copies)
    ticks = rounds * period
    if ticks * copies * (len(netlist.neurons) if trace else netlist.channels) > _LARGEST_RECORD:
        raise CircuitError(f"{cases} cases of {period} ticks are too much for one run: use fewer, or narrower values")

    raster = np.zeros((ticks, netlist.channels * copies), dtype=np.uint8)
    for wire, (case, tick) in stimulus.spikes.items():
        raster[case // copies * period + tick, netlist.index[wire.neuron] * copies + case % copies] = 1
    stream = Stream("stimulus", raster.shape[1], np.uint8, TICK)
    state = engine.build(wiring, netlist, copies, stream, trace).run(ticks * TICK, streams={"stimulus": raster})

    monitors = ["spikes", "negative_spikes"] if netlist.bipolar else ["spikes"]
    neuron, copy = np.divmod(np.concatenate([state[f"{monitor}.i"] for monitor in monitors]), copies)
    seconds = np.concatenate([state[f"{monitor}.t"] for monitor in monitors])
    turn, tick = np.divmod(np.rint(seconds / float(TICK)).astype(int), period)
    negative = np.arange(len(neuron)) >= len(state["spikes.i"])
    record = Spikes(cases, netlist.index, 2 * neuron + negative, turn * copies + copy, tick)

    potentials = None
    if trace:
        by_round = np.reshape(state["trace.V"], (rounds, period, len(netlist.neurons), copies))
        potentials = by_round.transpose(0, 3, 2, 1).reshape(rounds * copies, -1, period)
    delivered = np.reshape(state["neurons.events"], (-1, copies)).sum(axis=1)
    return Result(netlist, dict(circuit.outputs), record, delivered, potentials)


def _copies(circuit: Circuit, netlist: Netlist, cases: int, wanted: int | None) -> int:
    wanted = None if wanted is None else whole(wanted, "the number of copies", 1)
    if any(isinstance(signal, Rate) for signal in circuit.inputs.values()):
        if cases > (wanted or cases) or (circuit.clock is not None and cases > 1):
            raise CircuitError("rate-coded neurons keep a remainder, so each case needs a copy of its own")
        return wanted or cases
    if circuit.clock is not None:
        if wanted not in (None, 1):
            raise CircuitError("a circuit that remembers earlier cases runs as one copy")
        return 1
    return wanted or min(cases, max(_NEURONS_AT_ONCE // len(netlist.neurons), 1))
