"""Fig. 7: the shallow non-spiking network of section 4.4.1, trained many times on raw or quantised readings."""

import math
import time
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from annotated_types import Ge, Le

from respike.data.accelerations import Accelerations, Readings
from respike.experiments.camisa2022.samples import Networks, Test, Training, scores
from respike.models.parameters import Positive, Seed
from respike.outcome import Outcome
from respike.system.console import progress

_PAPER_SAMPLES = 500_000
_AT_ONCE = 10  # networks, so that their batches stay in the processor's cache

Parameters = list[tuple[Any, Any]]  # each layer's weights, targets x sources, and its biases


@dataclass(frozen=True)
class Baseline:
    hidden: tuple[Annotated[int, Ge(1), Le(64)], ...]
    learning_rate: Positive
    quantised: bool


@dataclass(frozen=True)
class Settings:
    seed: Seed
    data: Accelerations
    networks: Networks
    baseline: Baseline
    train: Training
    test: Test


LENGTH_KEYS = ("train.samples", "networks")


def estimated_seconds(settings: Settings) -> float:
    weights = sum(m * n for m, n in pairwise((3, *settings.baseline.hidden, 2)))
    steps = settings.train.samples / settings.train.batch
    return settings.networks * steps * (3e-6 + 1.5e-9 * settings.train.batch * weights)


def run(settings: Settings) -> Outcome:
    data = settings.data.load()
    train, test = settings.test.split(data)
    batch, steps = settings.train.batch, math.ceil(settings.train.samples / settings.train.batch)
    sizes = (train.g.shape[1], *settings.baseline.hidden, len(data.classes))
    optimiser = optax.adam(settings.baseline.learning_rate)

    def inputs(readings: Readings) -> np.ndarray:
        return (settings.data.quantised(readings.g) if settings.baseline.quantised else readings.g).T.astype(np.float32)

    # The readings are shuffled, so a batch is a stretch of them from a random start. Its end may wrap around.
    examples = np.vstack([inputs(train), np.eye(len(data.classes), dtype=np.float32)[:, train.labels]])
    examples = examples.take(np.arange(len(train) + batch), axis=1, mode="wrap")

    def fit(parameters: Parameters, starts: jax.Array, examples: jax.Array, tests: jax.Array) -> jax.Array:
        def step(carried: Any, start: jax.Array) -> tuple[Any, None]:
            parameters, state = carried
            x, targets = jnp.split(jax.lax.dynamic_slice_in_dim(examples, start, batch, axis=1), [sizes[0]])
            updates, state = optimiser.update(jax.grad(loss)(parameters, x, targets), state)
            return (optax.apply_updates(parameters, updates), state), None

        (parameters, _), _ = jax.lax.scan(step, (parameters, optimiser.init(parameters)), starts)
        return logits(parameters, tests).argmax(axis=0)

    def drawn(first: int) -> Any:
        rngs = [np.random.default_rng([settings.seed, first + network]) for network in range(_AT_ONCE)]
        each = [(_initial(sizes, rng), rng.integers(len(train), size=steps, dtype=np.int32)) for rng in rngs]
        return jax.tree.map(lambda *arrays: np.stack(arrays), *each)

    shared = jax.device_put((examples, inputs(test)))
    fit_all = jax.jit(jax.vmap(fit, (0, 0, None, None))).lower(*drawn(0), *shared).compile()
    found, start = [], time.perf_counter()
    with progress("training") as report:
        for first in range(0, settings.networks, _AT_ONCE):
            found.append(np.mean(np.asarray(fit_all(*drawn(first), *shared)) == test.labels, axis=1))
            report(first / settings.networks)
    rates = np.concatenate(found)[: settings.networks]
    return Outcome(
        metrics=scores(data, train, test, rates),
        arrays={"test_rate": rates},
        timing={"train_seconds": time.perf_counter() - start, "train_samples": steps * batch * len(found) * _AT_ONCE},
        basis="paper" if settings.train.samples >= _PAPER_SAMPLES and not settings.test.held_out else "shortened",
    )


def logits(parameters: Parameters, x: jax.Array) -> jax.Array:
    """From inputs x samples to classes x samples."""
    for depth, (weights, biases) in enumerate(parameters):
        x = weights @ (jax.nn.relu(x) if depth else x) + biases[:, None]
    return x


def loss(parameters: Parameters, x: jax.Array, targets: jax.Array) -> jax.Array:
    return optax.sigmoid_binary_cross_entropy(logits(parameters, x), targets).mean()


def _initial(sizes: tuple[int, ...], rng: np.random.Generator) -> Parameters:
    """Glorot's uniform weights, and no biases."""
    return [
        (rng.uniform(-1, 1, (n, m)).astype(np.float32) * math.sqrt(6 / (m + n)), np.zeros(n, np.float32))
        for m, n in pairwise(sizes)
    ]
