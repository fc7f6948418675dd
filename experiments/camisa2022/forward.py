"""The forward pass: many samples through many networks at once, on any engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from brian2 import Quantity

from respike.engines import Engine, Stream
from respike.models.camisa2022.network import AXES, LAYERS, Layout, network, values
from respike.models.camisa2022.parameters import Layers, Neuron


@dataclass(frozen=True)
class Forward:
    """Weights are networks x sources x targets, and levels are networks x samples x 3.

    Results are networks x samples x neurons. Every sample meets a network at rest.
    """

    engine: Engine
    layout: Layout
    neuron: Neuron
    layers: Layers

    @property
    def duration(self) -> Quantity:
        return self.layers.slots * self.layers.slot

    def activity(self, weights: Sequence[np.ndarray], levels: np.ndarray) -> list[np.ndarray]:
        """The spike counts of the two hidden layers, and the outputs' counts so far after each slot."""
        return self._run(self.layout, weights, levels, ("hidden1.count", "hidden2.count", "answers.count"))

    def counts(self, weights: Sequence[np.ndarray], levels: np.ndarray) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """The spikes of the inputs and of each layer, and the synaptic events of each layer."""
        keep = ("inputs.count", *(f"{name}.{variable}" for variable in ("count", "events") for name in LAYERS))
        found = self._run(replace(self.layout, counts_events=True), weights, levels, keep)
        return found[: -len(LAYERS)], found[-len(LAYERS) :]

    def _run(
        self, layout: Layout, weights: Sequence[np.ndarray], levels: np.ndarray, keep: tuple[str, ...]
    ) -> list[np.ndarray]:
        networks, samples = len(weights[0]), levels.shape[1]
        # Other engines start a run for each entry of a batch, so they get the samples as one wide network.
        copies = 1 if self.engine.name == "jax" else samples
        layout, lanes = replace(layout, copies=copies), samples // copies
        state = self.engine.build(network, layout, Stream("sample", copies * AXES, np.uint8, self.duration)).run_batch(
            self.duration,
            shape=(networks, lanes),
            values=values(layout, self.neuron, [matrix[:, None] for matrix in weights]),
            streams={"sample": levels.reshape(len(levels), lanes, 1, copies * AXES)},
            keep=keep,
        )

        def by_sample(array: np.ndarray) -> np.ndarray:
            apart = np.moveaxis(array.reshape(*array.shape[:-1], copies, -1), -2, 2)
            return apart.reshape(networks, samples, *apart.shape[3:])

        return [by_sample(state[name]) for name in keep]
