"""The training of section 5.3.2: a float network, and then the same again with the rounding of the spiking one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import jax
import numpy as np
from annotated_types import Ge, Gt, Le

from respike.experiments.mesquida2018.limits import Repeats
from respike.experiments.mesquida2018.networks.stopwatch import Stopwatch
from respike.experiments.mesquida2018.rnn import cells as cells
from respike.experiments.mesquida2018.rnn.cells import Cell, Parameters
from respike.experiments.mesquida2018.rnn.frames import PADDING, Rows, Sound, recognition_rate
from respike.experiments.mesquida2018.rnn.quantisation import Quantiser
from respike.experiments.training import Fitted, fit
from respike.models.mesquida2018.spiking_rnn import IntegerRNN
from respike.models.parameters import Count, Positive, Share
from respike.system.console import notice, progress

_CALIBRATION_ROWS = 256
_FEW_STEPS = 100
_TIE_BREAK = 1e-6  # worth less than one sound


@dataclass(frozen=True)
class Network:
    cell: Cell
    layers: Annotated[int, Ge(1), Le(8)]
    units: Annotated[int, Ge(1), Le(1024)]
    convert: bool
    weight_bits: Annotated[int, Ge(2), Le(8)]
    bits: Annotated[int, Ge(4), Le(10)]


@dataclass(frozen=True)
class Training:
    epochs: Repeats
    samples: Annotated[int, Ge(1), Le(10**18)] | None
    rows: Count
    learning_rate: Positive
    gated_learning_rate: Positive
    final_share: Share
    largest_gradient: Positive
    validation: Annotated[float, Gt(0), Le(0.5)]


@dataclass(frozen=True)
class Retraining:
    epochs: Repeats
    learning_rate: Positive
    round_weights: bool


class Trainer:
    """Trains on some sounds, and keeps the epoch whose polls are best on others."""

    def __init__(
        self, train: Sequence[Sound], validation: Sequence[Sound], classes: int, how: Training, seed: int
    ) -> None:
        self.epochs, self.stopwatch = 0, Stopwatch()  # of all training
        with self.stopwatch.running():
            self._rows, self._held_rows = Rows(train, classes, whole=False), Rows(validation, classes)
        self._validation, self._classes, self._how, self._seed = validation, classes, how, seed

    def in_floats(self, network: Network, epochs: int) -> Fitted:
        cell, inputs = network.cell, self._rows.counts.shape[2]
        if (steps := epochs * max(len(self._rows.counts) // self._how.rows, 1)) < _FEW_STEPS:
            notice(f"Training has only {steps} steps, which are too few to learn much. Raise train.epochs for more.")
        return self._fit(
            f"Training the {cell.upper()}",
            lambda parameters, counts, begins: cells.forward(cell, parameters, counts, begins)[-1],
            cells.initial(cell, inputs, network.layers, network.units, self._classes + 1, self._seed),
            lambda parameters: float_outputs(cell, parameters, self._held_rows),
            epochs,
            self._how.learning_rate if cell == "rnn" else self._how.gated_learning_rate,
        )

    def quantised(self, network: Network, parameters: Parameters, how: Retraining) -> tuple[IntegerRNN, Fitted]:
        rows = self._rows
        chosen = np.unique(np.linspace(0, len(rows.counts) - 1, _CALIBRATION_ROWS).astype(int))
        counts, real = rows.counts[chosen], rows.targets[chosen] != PADDING
        outputs = [np.asarray(values)[real] for values in cells.forward("rnn", parameters, counts, rows.begins[chosen])]
        quantiser = Quantiser(parameters, counts[real], outputs, network.weight_bits, network.bits)
        held = self._held_rows
        trained = self._fit(
            "Training with rounding",
            lambda parameters, counts, begins: quantiser.logits(parameters, counts, begins, how.round_weights),
            parameters,
            lambda parameters: held.unpacked(quantiser.network(parameters)(held.counts, held.begins)[-1]),
            how.epochs,
            how.learning_rate,
        )
        return quantiser.network(trained.parameters), trained

    def _score(self, outputs: list[np.ndarray]) -> float:
        """The recognition rate. A few sounds often tie, and then the share of right votes decides."""
        pairs = zip(outputs, self._validation, strict=True)
        votes = np.concatenate([own[sound.bulk].argmax(axis=1) == sound.label for own, sound in pairs])
        return recognition_rate(outputs, self._validation) + _TIE_BREAK * votes.mean()

    def _fit(
        self,
        title: str,
        logits: Callable[[Parameters, jax.Array, jax.Array], jax.Array],
        parameters: Parameters,
        validation_outputs: Callable[[Parameters], list[np.ndarray]],
        epochs: int,
        learning_rate: float,
    ) -> Fitted:
        def loss(parameters: Parameters, batch: Any) -> jax.Array:
            counts, begins, targets = batch
            return cells.cross_entropy(logits(parameters, counts, begins), targets)

        with progress(title) as report, self.stopwatch.running():
            trained = fit(
                loss,
                parameters,
                (self._rows.counts, self._rows.begins, self._rows.targets),
                lambda parameters: self._score(validation_outputs(parameters)),
                epochs=epochs,
                batch=self._how.rows,
                learning_rate=learning_rate,
                seed=self._seed,
                final_share=self._how.final_share,
                largest_gradient=self._how.largest_gradient,
                report=report,
            )
        self.epochs += epochs
        return trained


def float_outputs(cell: Cell, parameters: Parameters, rows: Rows) -> list[np.ndarray]:
    """The classifier's outputs for each sound, without the noise class."""
    return rows.unpacked(np.asarray(cells.forward(cell, parameters, rows.counts, rows.begins)[-1])[..., :-1])
