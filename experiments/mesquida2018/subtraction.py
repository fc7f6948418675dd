"""Fig. 2.9: the states and the output rates of the rate-coded subtractor, beside its Markov chain."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Ge, Gt, Le

from respike.engines import Engine
from respike.experiments.mesquida2018.limits import Repeats, as_input_error, check_record, recorded_seconds
from respike.experiments.mesquida2018.simulation import Result, simulate, stimulate
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018 import Circuit, rate
from respike.models.mesquida2018.coding import Stimulus
from respike.models.parameters import Positive, Seed
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    states: tuple[Annotated[int, Ge(1), Le(64)], ...]
    ratios: tuple[Positive, ...]
    activity: Annotated[float, Gt(0), Le(1)]
    ticks: Annotated[int, Ge(100), Le(10**9)]
    trials: Repeats

    def __post_init__(self) -> None:
        if not self.states or not self.ratios or len(set(self.states)) < len(self.states):
            raise ValueError("states and ratios each need at least one value, and states no repeat")
        check_record(self.ticks * self.neurons, "ticks or trials")

    @property
    def neurons(self) -> int:
        """Of all trials together, with their inputs."""
        return self.trials * len(self.ratios) * (len(self.states) + 2)

    @property
    def settled(self) -> int:
        """The tick from which the start at rest no longer shows."""
        return self.ticks // 5


LENGTH_KEYS = ("ticks", "trials")


def estimated_seconds(settings: Settings) -> float:
    return recorded_seconds(4 * settings.ticks, settings.neurons)


@as_input_error()
def run(settings: Settings) -> Outcome:
    circuit = Circuit()
    a, b = (circuit.rate(name, settings.ticks, settings.ticks) for name in "ab")
    for states in settings.states:
        circuit.output(str(states), rate.subtract(a, b, states))
    rising = np.repeat([settings.activity / (1 + ratio) for ratio in settings.ratios], settings.trials)

    # At most one input spikes in a tick. Two at once would cancel, which is no step of the chain.
    draws = np.random.default_rng(settings.seed).random((len(rising), settings.ticks))
    up = draws < rising[:, None]
    trains = {a.plus: up, b.plus: ~up & (draws < settings.activity)}
    stimulus = Stimulus(len(rising), {wire: (train.nonzero()[0], train.nonzero()[1]) for wire, train in trains.items()})
    poisson = stimulate(circuit, stimulus, engine=settings.engine, trace=True)

    counts = np.rint(settings.ticks * np.array([rising, settings.activity - rising]))[:, :: settings.trials]
    regular = simulate(circuit, dict(zip("ab", counts, strict=True)), engine=settings.engine)

    table = pd.DataFrame([row for states in settings.states for row in _rows(settings, states, poisson, regular)])
    misses = (table.simulated - table.chain)[table.quantity == "occupancy"]
    return stored(
        table, {"largest_occupancy_error": misses.abs().max()}, enough=settings.ticks * settings.trials >= 100_000
    )


def equilibrium(states: int, ratio: float) -> np.ndarray:
    """Solve Eq. 2.22 for the states from 1 - n to n - 1. `ratio` is X, the falling rate over the rising one."""
    size, rest = 2 * states - 1, states - 1
    up, down = 1 / (1 + ratio), ratio / (1 + ratio)  # Eq. 2.18
    transitions = up * np.eye(size, k=1) + down * np.eye(size, k=-1)  # Eq. 2.19
    transitions[-1, rest] += up
    transitions[0, rest] += down
    balance = np.vstack([transitions.T - np.eye(size), np.ones(size)])
    return np.linalg.lstsq(balance, np.eye(size + 1)[-1], rcond=None)[0]


def _rows(settings: Settings, states: int, poisson: Result, regular: Result) -> Iterator[dict[str, Any]]:
    wires, window = poisson.outputs[str(states)].wires, slice(settings.settled, settings.ticks)
    assert poisson.potentials is not None
    visited = np.fmod(poisson.potentials[:, poisson.netlist.index[wires[0].neuron], window], states)  # after a reset
    fired = [
        np.bincount(case[(window.start <= tick) & (tick < window.stop)], minlength=len(visited)) / visited.shape[1]
        for case, tick in map(poisson.record.on, wires)
    ]
    net = fired[0] - fired[1]
    for number, ratio in enumerate(settings.ratios):
        trials = slice(number * settings.trials, (number + 1) * settings.trials)
        rising, falling = settings.activity * np.array([1, ratio]) / (1 + ratio)
        chain = equilibrium(states, ratio)
        # Eq. 2.28 with its fraction summed as a series, which is Eq. 2.30 at X = 1.
        printed = rising / (states + 1) / sum(ratio**power for power in range(states + 1))
        steady = [regular.record.count(wire)[number : number + 1] / settings.ticks for wire in wires]
        measured = [
            ("positive rate", np.nan, fired[0][trials], rising * chain[-1], printed),
            ("negative rate", np.nan, fired[1][trials], falling * chain[0], printed * ratio ** (states + 1)),
            ("net rate", np.nan, net[trials], rising * chain[-1] - falling * chain[0], (rising - falling) / states),
            ("regular positive rate", np.nan, steady[0], np.nan, max(rising - falling, 0) / states),  # Eq. 2.17
            ("regular negative rate", np.nan, steady[1], np.nan, max(falling - rising, 0) / states),
        ]
        for state, probability in enumerate(chain, start=1 - states):
            at_rest = 1 / (states + 1) if state == 0 else np.nan  # Eq. 2.27
            measured.append(("occupancy", state, (visited[trials] == state).mean(axis=1), probability, at_rest))
        for quantity, level, samples, solved, stated in measured:
            yield {
                "quantity": quantity,
                "n": states,
                "ratio": ratio,
                "state": level,
                "simulated": samples.mean(),
                "standard_error": pd.Series(samples).sem(),
                "chain": solved,
                "thesis": stated,
            }
