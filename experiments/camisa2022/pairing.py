"""Fig. 4: pair two forced spikes, then read the synapse with another presynaptic spike (section 3.1)."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le
from brian2 import Quantity, ms, second, us

from respike.engines import Engine
from respike.models.camisa2022.bench import pairs
from respike.models.camisa2022.chip import DT, gate_values, neuron_values
from respike.models.camisa2022.parameters import Chip
from respike.outcome import Outcome

_MOST_SAMPLES = 20_000_000  # of a trace, over all pairs

Delay = Annotated[Quantity, second, Ge(-1000 * second), Le(1000 * second)]


@dataclass(frozen=True)
class Delays:
    first: Delay
    last: Delay
    step: Annotated[Quantity, second, Ge(1 * us)]

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise ValueError(f"last ({self.last}) must not be before first ({self.first})")

    @property
    def count(self) -> int:
        return int((self.last - self.first) / self.step + 1e-6) + 1


@dataclass(frozen=True)
class Settings:
    engine: Engine
    model: Chip
    delays: Delays

    def __post_init__(self) -> None:
        if self.delays.count * float(self.duration / DT) > _MOST_SAMPLES:
            raise ValueError(f"{self.delays.count:,} delays of {self.duration} each are too many; raise delays.step")

    @property
    def pairing(self) -> Quantity:
        """The time of the first presynaptic spike."""
        return max(-self.delays.first, 0 * ms) + 1 * ms

    @property
    def reading(self) -> Quantity:
        """The time of the second, when both waveforms are over and both neurons at rest."""
        neuron, waveform = self.model.neuron, self.model.waveform
        return self.pairing + max(self.delays.last, waveform.shift) + waveform.length + neuron.T_spike + neuron.T_down

    @property
    def duration(self) -> Quantity:
        return self.reading + self.model.neuron.T_spike + 1 * ms


LENGTH_KEYS = ("delays.first", "delays.last", "model.waveform")


def estimated_seconds(settings: Settings) -> float:
    return float(settings.duration / DT) * (5e-4 + 2e-7 * settings.delays.count)


def run(settings: Settings) -> Outcome:
    chip, count = settings.model, settings.delays.count
    delays = settings.delays.first + np.arange(count) * settings.delays.step
    # One more synapse is the control, whose postsynaptic spike never comes.
    post = np.append(np.asarray(settings.pairing + delays), -1)
    state = settings.engine.build(pairs, count + 1).run(
        settings.duration,
        values={
            **neuron_values(chip, "pre", presynaptic=True),
            **neuron_values(chip, "post"),
            **gate_values(chip, "gates"),
            "pre.first": settings.pairing,
            "pre.again": settings.reading,
            "post.first": post,
        },
    )
    pre_spike, post_spike = (_first_spikes(state, f"{side}_spikes", count) for side in ("pre", "post"))
    delay, change = np.round(post_spike - pre_spike, 9), state["gates.W"]
    times = state["post_traces.t"]
    charge = state["post_traces.I_syn"][times >= float(settings.reading)].sum(axis=0) * float(DT)
    example = int(np.argmin(abs(delay - float(chip.waveform.length) / 3)))
    return Outcome(
        metrics={
            "crossing": _crossing(delay, change[:-1]),
            "unpaired_change": change[-1],
            "read_charge": charge[-1],
            "read_width": np.count_nonzero(state["post_traces.I_syn"][:, -1]) * float(DT) / 2,
            "example_delay": delay[example],
        },
        arrays={
            "delay": delay,
            "weight_change": change[:-1],
            "read_change": charge[:-1] / charge[-1] - 1,
            "t": times - pre_spike[example],
            "V_in": state["pre_traces.V_wave"][:, example],
            "V_tun": state["post_traces.V_wave"][:, example],
        },
    )


def _first_spikes(state: dict[str, np.ndarray], monitor: str, count: int) -> np.ndarray:
    times = np.full(count + 1, np.inf)
    np.minimum.at(times, state[f"{monitor}.i"], state[f"{monitor}.t"])
    return times[:count]


def _crossing(delay: np.ndarray, change: np.ndarray) -> float:
    """The delay at which depression turns into potentiation, between the two peaks."""
    rising = slice(change.argmin(), change.argmax() + 1)
    if min(-change.min(), change.max()) <= 1e-3 * abs(change).max() or rising.start >= rising.stop:
        return np.nan
    above = rising.start + int(np.argmax(change[rising] > 0))
    return float(np.interp(0, change[above - 1 : above + 1], delay[above - 1 : above + 1]))
