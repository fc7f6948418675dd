"""The non-spiking networks of section 5.3.1: recurrent layers, and a classifier that answers in every frame.

A layer is a dictionary: W takes its input, U its last output, and b is the bias. Gates lie side by side in them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import jax
import jax.numpy as jnp
import numpy as np

from respike.experiments.mesquida2018.rnn.frames import PADDING

Cell = Literal["rnn", "gru", "lstm"]
Parameters = list[dict[str, Any]]  # the last is the classifier
State = tuple[jax.Array, ...]  # the first is the output


def rnn(U: jax.Array, state: State, drive: jax.Array) -> State:
    return (jax.nn.relu(drive + state[0] @ U),)  # Eq. 5.6


def gru(U: tuple[jax.Array, jax.Array], state: State, drive: jax.Array) -> State:
    (h,), gates = state, U[0].shape[1]
    z, r = jnp.split(jax.nn.sigmoid(drive[:, :gates] + h @ U[0]), 2, axis=1)  # Eq. 5.7 and 5.8
    g = jnp.tanh(drive[:, gates:] + (r * h) @ U[1])  # Eq. 5.9
    return ((1 - z) * h + z * g,)  # Eq. 5.10


def lstm(U: jax.Array, state: State, drive: jax.Array) -> State:
    h, c = state
    i, f, o, g = jnp.split(drive + h @ U, 4, axis=1)
    c = jax.nn.sigmoid(i) * jnp.tanh(g) + jax.nn.sigmoid(f) * c  # Eq. 5.11, 5.12, 5.14 and 5.15
    return jnp.tanh(c) * jax.nn.sigmoid(o), c  # Eq. 5.13 and 5.16


# One for each gate. A gated unit starts with a memory of some frames.
_INITIAL_BIASES = {"rnn": [0], "gru": [-2, 0, 0], "lstm": [-1, 2, 0, 0]}


def initial(cell: Cell, inputs: int, layers: int, units: int, outputs: int, seed: int) -> Parameters:
    rng, biases, parameters = np.random.default_rng(seed), np.repeat(_INITIAL_BIASES[cell], units), []
    for size in [inputs] + [units] * (layers - 1):
        W, U = (rng.normal(0, 0.5 / np.sqrt(rows), (rows, len(biases))) for rows in (size, units))
        if cell == "rnn":  # each unit starts as a leaky mean of its input
            W, U = 0.3 * W, 0.5 * U + 0.6 * np.eye(units)
        parameters.append({"W": W, "U": U, "b": biases})
    parameters.append({"W": rng.normal(0, 1 / np.sqrt(units), (units, outputs)), "b": np.zeros(outputs)})
    return jax.tree.map(lambda array: array.astype(np.float32), parameters)


def unrolled(step: Callable[[State, jax.Array], State], rest: State, drive: jax.Array, begins: jax.Array) -> jax.Array:
    """A layer's outputs by frame and row. Its state is zero before each frame that `begins` a sound."""

    def advance(state: State, frame: tuple[jax.Array, jax.Array]) -> tuple[State, jax.Array]:
        state = step(tuple(jnp.where(frame[1][:, None], 0, part) for part in state), frame[0])
        return state, state[0]

    return jax.lax.scan(advance, rest, (drive, begins))[1]


@partial(jax.jit, static_argnums=0)
def forward(cell: Cell, parameters: Parameters, counts: jax.Array, begins: jax.Array) -> list[jax.Array]:
    """Each layer's outputs by row, frame and unit."""
    values, outputs = counts.swapaxes(0, 1).astype(jnp.float32), []
    for layer in parameters[:-1]:
        U, units = layer["U"], len(layer["U"])
        step = {
            "rnn": partial(rnn, U),
            "gru": partial(gru, (U[:, : 2 * units], U[:, 2 * units :])),
            "lstm": partial(lstm, U),
        }[cell]
        rest = (jnp.zeros((len(counts), units)),) * (2 if cell == "lstm" else 1)
        outputs.append(values := unrolled(step, rest, values @ layer["W"] + layer["b"], begins.T))
    outputs.append(values @ parameters[-1]["W"] + parameters[-1]["b"])
    return [values.swapaxes(0, 1) for values in outputs]


def cross_entropy(logits: jax.Array, targets: jax.Array) -> jax.Array:
    """The mean over all frames."""
    likelihood = jnp.sum(jax.nn.one_hot(targets, logits.shape[-1]) * jax.nn.log_softmax(logits))
    return -likelihood / jnp.maximum(jnp.sum(targets != PADDING), 1)


def operations(parameters: Parameters) -> int:
    """In one frame, without the noise class. A multiply-accumulate counts as two (section 5.3.4)."""
    recurrent = sum(layer["W"].size + layer["U"].size for layer in parameters[:-1])
    return 2 * (recurrent + parameters[-1]["W"][:, :-1].size)
