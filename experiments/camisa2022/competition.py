"""Whether the chip's STDP lets outputs share out patterns among them, when its window is shifted (section 3.1).

A pattern is the order in which all inputs spike, once each, within a volley.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le
from brian2 import Quantity, ms, volt

from respike.engines import Engine, Stream
from respike.experiments.scoring import NO_CLASS, labels_by_activity
from respike.models.camisa2022.chip import DT, gate_values, neuron_values
from respike.models.camisa2022.competition import competition
from respike.models.camisa2022.parameters import Chip
from respike.models.parameters import Duration, Seed, Share
from respike.outcome import Outcome

_START = 1 * ms  # of a volley within its period
_FULL_TRAINING = 25  # volleys of each pattern
_ROW = 10 * ms  # fixed, so that one build serves every period
_MOST_ONSETS = 2**28  # values of the stream, which is made in memory


@dataclass(frozen=True)
class Task:
    inputs: Annotated[int, Ge(2), Le(1000)]
    outputs: Annotated[int, Ge(2), Le(100)]
    patterns: Annotated[int, Ge(2), Le(100)]
    volley: Duration
    jitter: Share
    period: Duration
    W_spread: Annotated[Quantity, volt, Ge(0)]
    training: Annotated[int, Ge(1), Le(1000)]
    testing: Annotated[int, Ge(1), Le(1000)]


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    model: Chip
    competition: Task

    def __post_init__(self) -> None:
        if self.volleys * self.competition.inputs * float(self.period / _ROW) > _MOST_ONSETS:
            raise ValueError(
                f"{self.volleys:,} volleys, one every {self.period}, are too long a run; "
                "shorten competition.period, competition.volley or model.waveform, or lower competition.training"
            )

    @property
    def volleys(self) -> int:
        """Of the training, and of the tests before and after it."""
        return self.competition.patterns * (self.competition.training + 4 * self.competition.testing)

    @property
    def period(self) -> Quantity:
        """The waveforms of one volley end before the next."""
        waveform, task = self.model.waveform, self.competition
        return max(task.period, _START + task.volley + waveform.shift + waveform.length)

    @property
    def rows(self) -> int:
        """Of the stream, in a period."""
        return math.ceil(self.period / _ROW - 1e-6)


LENGTH_KEYS = ("competition.training", "competition.period")


def estimated_seconds(settings: Settings) -> float:
    task = settings.competition
    return settings.volleys * float(settings.period / DT) * (1e-6 + 2e-8 * task.inputs * task.outputs)


def run(settings: Settings) -> Outcome:
    chip, task, rng = settings.model, settings.competition, np.random.default_rng(settings.seed)
    onset, period = Stream("onset", task.inputs, np.float64, _ROW), settings.rows * _ROW
    simulation = settings.engine.build(competition, task.inputs, task.outputs, onset)
    constants = {
        **neuron_values(chip, "inputs", presynaptic=True),
        **neuron_values(chip, "outputs"),
        **gate_values(chip, "gates"),
        "outputs.T_inhibit": task.volley + chip.neuron.T_spike,
    }
    patterns = np.array([rng.permutation(np.linspace(0, 1, task.inputs)) for _ in range(task.patterns)])

    def volleys(rounds: int) -> tuple[np.ndarray, np.ndarray]:
        """In each round every pattern comes once."""
        labels = np.concatenate([rng.permutation(task.patterns) for _ in range(rounds)])
        places = np.clip(rng.normal(patterns[labels], task.jitter), 0, 1)
        return labels, np.asarray(_START + places * task.volley + np.arange(len(labels))[:, None] * period)

    def present(times: np.ndarray, values: dict[str, np.ndarray | int]) -> dict[str, np.ndarray]:
        rows = np.repeat(times, settings.rows, axis=0)
        return simulation.run(len(times) * period, values=constants | values, streams={"onset": rows})

    def recognition(weights: np.ndarray) -> tuple[float, float, np.ndarray]:
        """Label the outputs on the first half of the test volleys, and score the rest. Silence is wrong."""
        state = present(test_times, {"gates.W": weights, "gates.I_tunnel": 0})
        volley, first = np.unique((state["answers.t"] / float(period)).astype(int), return_index=True)
        winner, known = state["answers.i"][first], volley < len(labels) // 2
        output_labels = labels_by_activity(volley[known], winner[known], labels, task.outputs)
        right = output_labels[winner[~known]] == labels[volley[~known]]
        return right.sum() / (len(labels) // 2), 1 - len(volley) / len(labels), output_labels

    initial = rng.normal(float(chip.gate.W_half), float(task.W_spread), task.inputs * task.outputs)
    labels, test_times = volleys(2 * task.testing)
    trained = present(volleys(task.training)[1], {"gates.W": initial})["gates.W"]
    rate, silent, output_labels = recognition(trained)
    return Outcome(
        metrics={
            "recognition_rate": rate,
            "untrained_rate": recognition(initial)[0],
            "silent_share": silent,
            "patterns_found": len(set(output_labels) - {NO_CLASS}),
            "mean_weight_change": np.mean(trained - initial),
            "shift": float(chip.waveform.shift),
            "volley": float(task.volley),
        },
        arrays={"weights": trained.reshape(task.inputs, task.outputs), "patterns": patterns, "labels": output_labels},
        basis="paper" if task.training >= _FULL_TRAINING else "shortened",
    )
