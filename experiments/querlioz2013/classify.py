"""The protocol of section II-C: train without labels, label each output, test."""

import time
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge

from respike.console import progress
from respike.data.images import Images, ImageSet
from respike.engines import Engine, Stream
from respike.errors import InputError
from respike.experiments.scoring import NO_CLASS, confusion, labels_by_activity
from respike.models.memristor import Memristor
from respike.models.parameters import Count, Seed
from respike.models.querlioz2013.network import Layout, coding_values, crossbar_values, network, output_values
from respike.models.querlioz2013.parameters import Parameters
from respike.outcome import Outcome

_PAPER_PASSES, _PAPER_LABELS = 3, 1000
_MOST_SYNAPSES = 100_000_000
_NEVER = 1e30  # a threshold


@dataclass(frozen=True)
class Training:
    samples: Annotated[int, Ge(0)]
    shuffle: bool


@dataclass(frozen=True)
class Labelling:
    samples: Count


@dataclass(frozen=True)
class Test:
    samples: Count
    held_out: bool


@dataclass(frozen=True)
class Protocol:
    seed: Seed
    engine: Engine
    model: Parameters
    data: Images
    train: Training
    label: Labelling
    test: Test


@dataclass(frozen=True)
class Settings(Protocol):
    memristor: Memristor


def run(settings: Settings) -> Outcome:
    return classify(settings, settings.memristor)


def classify(settings: Protocol, memristor: Memristor) -> Outcome:
    model, data, rng = settings.model, settings.data.load(), np.random.default_rng(settings.seed)
    (images, labels), (test_images, test_labels) = _split(data, settings, rng)
    chip = _Chip(settings, memristor, images, rng)

    start = time.perf_counter()
    trained = chip.train(images, settings.train.samples)
    train_seconds = time.perf_counter() - start

    known = slice(settings.label.samples)
    output_labels = labels_by_activity(*chip.respond("labelling", images[known]), labels, model.outputs)
    chip.switch_off(output_labels == NO_CLASS)

    sample, output = chip.respond("testing", test_images)
    answers = _vote(sample, output_labels[output], len(test_labels), len(data.classes))
    shares = np.bincount(output, minlength=model.outputs) / max(len(output), 1)

    is_full_length = (
        settings.train.samples >= _PAPER_PASSES * len(data.train_labels)
        and settings.label.samples >= _PAPER_LABELS
        and len(test_labels) == len(data.test_labels)
        and not settings.test.held_out
    )
    return Outcome(
        metrics={
            "recognition_rate": np.mean(answers == test_labels),
            "silent_share": np.mean(answers == NO_CLASS),
            "spikes_per_digit": len(output) / len(test_labels),
            "busiest_share": shares.max(),
            "quietest_share": shares.min(),
            "unlabelled_outputs": np.sum(output_labels == NO_CLASS),
            "classes_found": len(set(output_labels) - {NO_CLASS}),
            "input_pulse_seconds_per_digit": _pulse_time(model, trained) / max(settings.train.samples, 1),
            **memristor.shape(),
        },
        arrays={
            "conductance": trained["crossbar.G"].reshape(*data.train_images.shape[1:], -1).transpose(2, 0, 1),
            "threshold": trained["outputs.X_th"],
            "output_labels": output_labels,
            "classes": np.array(data.classes),
            "confusion": confusion(test_labels, answers, len(data.classes)),
        },
        timing={"train_seconds": train_seconds, "train_samples": settings.train.samples},
        basis="paper" if is_full_length else "shortened",
    )


def _split(data: ImageSet, settings: Protocol, rng: np.random.Generator) -> list[tuple[np.ndarray, np.ndarray]]:
    """The flat images and the labels for training, in the order of their presentation, and those for the test."""
    train = np.arange(len(data.train_labels))
    test = data.test_images[: settings.test.samples], data.test_labels[: settings.test.samples]
    if settings.test.held_out:
        held = np.random.default_rng(0).permutation(train)[: min(settings.test.samples, len(train) // 2)]
        train, test = np.setdiff1d(train, held), (data.train_images[held], data.train_labels[held])
    if settings.train.shuffle:
        rng.shuffle(train)
    parts = (data.train_images[train], data.train_labels[train]), test
    return [(images.reshape(len(labels), -1), labels) for images, labels in parts]


class _Chip:
    """One drawn network, which keeps what it has learned from one phase of the protocol to the next."""

    def __init__(self, settings: Protocol, memristor: Memristor, images: np.ndarray, rng: np.random.Generator) -> None:
        self._model, pixels = settings.model, images.shape[1]
        if pixels * self._model.outputs > _MOST_SYNAPSES:
            raise InputError(
                f"{pixels:,} pixels times model.outputs={self._model.outputs} is above the limit of "
                f"{_MOST_SYNAPSES:,} synapses; lower data.size or model.outputs"
            )
        image = Stream("image", pixels, np.uint8, self._model.coding.presentation)
        self._simulation = settings.engine.build(network, Layout.of(self._model, memristor, pixels), image)
        self._rng = rng
        self._values = {
            **coding_values(self._model, images[:10_000].mean()),
            **crossbar_values(self._model, memristor, pixels * self._model.outputs, self._rng),
            **output_values(self._model, self._rng),
        }

    def train(self, images: np.ndarray, samples: int) -> dict[str, np.ndarray]:
        """Show the images in order, over and over, then freeze the conductances and the thresholds."""
        state = self._present("training", images[: max(samples, 1)], samples)
        self._values |= {name: state[name] for name in ("crossbar.G", "outputs.X_th")}
        self._values |= {"crossbar.learning": 0, "crossbar.epsilon": 0, "outputs.adaptation": 0}
        return state

    def respond(self, title: str, images: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The image and the output of every spike."""
        state = self._present(title, images, len(images), {"outputs.recording": True})
        steps = np.rint(state["answers.t"] / float(self._model.dt)).astype(np.int64)
        return steps // self._model.steps(self._model.coding.presentation), state["answers.i"]

    def switch_off(self, outputs: np.ndarray) -> None:
        self._values["outputs.X_th"] = np.where(outputs, _NEVER, self._values["outputs.X_th"])

    def _present(
        self, title: str, images: np.ndarray, samples: int, values: dict[str, Any] | None = None
    ) -> dict[str, np.ndarray]:
        with progress(title) as report:
            return self._simulation.run(
                samples * self._model.coding.presentation,
                seed=int(self._rng.integers(2**32)),
                values=self._values | (values or {}),
                streams={"image": images},
                report=report,
            )


def _vote(sample: np.ndarray, label: np.ndarray, samples: int, classes: int) -> np.ndarray:
    """Each spike is a vote for its output's class. In a tie, the class that spiked first wins."""
    votes = np.zeros((samples, classes))
    np.add.at(votes, (sample, label), 1)
    first = np.full((samples, classes), len(sample))
    np.minimum.at(first, (sample, label), np.arange(len(sample)))
    return np.where(votes.any(axis=1), np.argmax(votes - first / (len(sample) + 1), axis=1), NO_CLASS)


def _pulse_time(model: Parameters, trained: dict[str, np.ndarray]) -> float:
    """For how long input pulses drove current. The low-power scheme pulses active inputs again at an output spike."""
    repeated = trained["outputs.active_inputs"].sum() if model.pulses.scheme == "low_power" else 0
    return float((trained["inputs.spikes"].sum() + repeated) * model.pulses.width)
