"""Gradient descent for non-spiking networks: Adam on shuffled minibatches, and the best epoch by a validation split."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import numpy as np
import optax

from respike.errors import InputError

Tree = Any  # arrays in tuples, lists or dictionaries


@dataclass(frozen=True)
class Fitted:
    parameters: Tree  # of the best epoch, as NumPy arrays
    epoch: int  # counted from 1
    scores: np.ndarray  # on the validation split, after each epoch
    losses: np.ndarray  # the mean over each epoch


def hold_out(count: int, share: float, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The indices of `count` samples to train on, and of a `share` to validate on. Neither part is empty."""
    if count < 2:
        raise InputError(f"training needs at least 2 samples, so that one can be held out, not {count}")
    held = min(max(round(share * count), 1), count - 1)
    order = np.random.default_rng(seed).permutation(count)
    return order[held:], order[:held]


def fit(
    loss: Callable[[Tree, Tree], jax.Array],
    parameters: Tree,
    samples: Tree,
    score: Callable[[Tree], Any],
    *,
    epochs: int,
    batch: int,
    learning_rate: float,
    seed: int,
    final_share: float = 1.0,
    largest_gradient: float = np.inf,
    constrain: Callable[[Tree], Tree] = lambda parameters: parameters,
    report: Callable[[float], None] = lambda share: None,
) -> Fitted:
    """Minimise `loss(parameters, minibatch)`, and keep the epoch with the highest `score(parameters)`.

    Every array of `samples` has a row for each sample. An epoch leaves out the few that do not fill a minibatch.
    The learning rate falls along a cosine to `final_share` of its start. A gradient's norm is cut to
    `largest_gradient`, and `constrain` is applied to the parameters after every step.
    """
    samples = jax.device_put(samples)
    count = len(jax.tree.leaves(samples)[0])
    batch = min(batch, count)
    steps = count // batch
    schedule = optax.cosine_decay_schedule(learning_rate, epochs * steps, final_share)
    optimiser = optax.chain(optax.clip_by_global_norm(largest_gradient), optax.adam(schedule))

    def step(samples: Tree, carried: Tree, chosen: jax.Array) -> tuple[Tree, jax.Array]:
        parameters, state = carried
        value, gradient = jax.value_and_grad(loss)(parameters, jax.tree.map(lambda array: array[chosen], samples))
        updates, state = optimiser.update(gradient, state)
        return (constrain(optax.apply_updates(parameters, updates)), state), value

    @jax.jit
    def epoch(carried: Tree, samples: Tree, minibatches: jax.Array) -> tuple[Tree, jax.Array]:
        return jax.lax.scan(partial(step, samples), carried, minibatches)

    rng = np.random.default_rng(seed)
    carried = jax.device_put(parameters), jax.jit(optimiser.init)(parameters)
    best, scores, losses = parameters, [], []
    for done in range(1, epochs + 1):
        carried, values = epoch(carried, samples, rng.permutation(count)[: steps * batch].reshape(steps, batch))
        losses.append(np.mean(np.asarray(values)))
        if not np.isfinite(losses[-1]):
            raise InputError(f"training diverged in epoch {done}; lower the learning rate of {learning_rate}")
        scores.append(float(score(carried[0])))
        if np.argmax(scores) == done - 1:
            best = jax.device_get(carried[0])
        report(done / epochs)
    return Fitted(best, int(np.argmax(scores)) + 1, np.array(scores), np.array(losses))


def straight_through(function: Callable[[jax.Array], jax.Array], x: jax.Array) -> jax.Array:
    """`function(x)`, such as a rounding, with the gradient of `x` itself."""
    return jax.lax.stop_gradient(function(x)) + (x - jax.lax.stop_gradient(x))
