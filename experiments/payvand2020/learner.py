"""A network on an engine, with the conductances and thresholds that it carries from batch to batch."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from respike.data.events import EventSet
from respike.engines import Engine, Stream
from respike.models.convolution import Geometry
from respike.models.memristor import Memristor
from respike.models.payvand2020 import instance
from respike.models.payvand2020.network import shared_groups, wiring
from respike.models.payvand2020.parameters import STEP, Parameters

_MICROSECONDS = round(float(STEP) * 1e6)


class Learner:
    def __init__(
        self,
        engine: Engine,
        model: Parameters,
        memristor: Memristor,
        layers: tuple[Geometry, ...],
        data: EventSet,
        seed: int,
    ) -> None:
        self._model, self._memristor, self._layers = model, memristor, dict(enumerate(layers, start=1))
        self.neurons = sum(math.prod(layer.outputs) for layer in layers)
        self.devices = sum(math.prod(layer.weights) for layer in layers)
        self.answering: instance.Values = {}
        self._learning: instance.Values = {}
        for number, layer in self._layers.items():
            rng = np.random.default_rng([seed, 0, number])
            answering, learning = instance.draw_layer(number, layer, len(data.classes), model, memristor, rng)
            self.answering |= answering
            self._learning |= learning
        structure = layers, len(data.classes), Stream("spikes", math.prod(layers[0].inputs), np.uint8, STEP)
        self._trainer = engine.build(wiring, *structure, instance.rule(model, memristor))
        self._tester = engine.build(wiring, *structure, None)

    @property
    def compile_seconds(self) -> float:
        return self._trainer.compile_seconds

    def learn(self, spikes: np.ndarray, labels: np.ndarray, share: float, seed: int) -> tuple[int, int, float, float]:
        """Present a batch at a share of the learning rate. Count samples, right answers, error events and writes."""
        values, samples = self.answering | self._learning, len(labels)
        for number, layer in self._layers.items():
            values |= instance.batch_values(number, layer, self._model, self._memristor, samples, share)
            values[f"readout{number}.label"] = labels[:, None]
        counts = [self._each("neurons{}.error_events"), self._each("neurons{}.writes")]
        answers = self._each("answers{}.y")[-1]
        keep = [*self.state(), *counts[0], *counts[1], answers]
        shared = shared_groups(len(self._layers), learning=True)
        end = self._trainer.run_batch(
            spikes.shape[1] * STEP, (samples,), seed, values, {"spikes": spikes}, keep, shared
        )
        self.restore({name: end[name] for name in self.state()})
        events, writes = (sum(end[name].sum(dtype=float) for name in names) for names in counts)
        return samples, np.sum(self._vote(end[answers]) == labels), events, writes

    def answer(self, spikes: np.ndarray) -> np.ndarray:
        """The class that each layer's classifier gives to each sample."""
        keep, shared = self._each("answers{}.y"), shared_groups(len(self._layers), learning=False)
        streams = {"spikes": spikes}
        end = self._tester.run_batch(spikes.shape[1] * STEP, (len(spikes),), 0, self.answering, streams, keep, shared)
        return np.array([self._vote(end[name]) for name in keep])

    def state(self) -> dict[str, np.ndarray]:
        values = self.answering | self._learning
        return {name: values[name] for name in self._each("devices{}.G") + self._each("controller{}.theta")}

    def restore(self, state: Mapping[str, np.ndarray]) -> None:
        for name, array in state.items():
            (self.answering if name in self.answering else self._learning)[name] = array

    def _each(self, name: str) -> list[str]:
        return [name.format(number) for number in self._layers]

    def _vote(self, readout: np.ndarray) -> np.ndarray:
        """Each step after the burn-in votes for its largest read-out."""
        steps = readout[:, instance.steps(self._model.burn_in) :]
        votes = (steps == steps.max(axis=-1, keepdims=True)).sum(axis=1)
        return votes.argmax(axis=-1)


def frames(
    data: EventSet, recordings: Sequence[np.ndarray], steps: int, rng: np.random.Generator | None = None
) -> np.ndarray:
    """Events counted by recording, step and input. With `rng`, each begins anywhere that leaves room for the steps."""
    width, height, polarities = data.sensor_size
    spikes = np.zeros((len(recordings), steps * height * width * polarities), np.uint8)
    for row, events in zip(spikes, recordings, strict=True):
        step = events["t"].astype(np.int64) // _MICROSECONDS
        if rng:
            step -= rng.integers(max(step.max(initial=0) + 1 - steps, 0) + 1)
        places = ((step * height + events["y"]) * width + events["x"]) * polarities + events["p"]
        places, counts = np.unique(places[(step >= 0) & (step < steps)], return_counts=True)
        row[places] = np.minimum(counts, 255)
    return spikes.reshape(len(recordings), steps, -1)
