"""The published sets that an events config can be cut from: how to know each, and what stands in for it."""

from collections.abc import Callable
from dataclasses import dataclass

from respike.data import Basis, sources
from respike.data.events import gesture, moving_patterns, nmnist, saccades
from respike.data.events.event_files import Layout
from respike.data.events.recording import Collection, Sensor
from respike.data.images.dataset import Images
from respike.system.cache import Facts
from respike.system.fingerprint import fingerprint


@dataclass(frozen=True)
class Generated:
    """Recordings that can be made for any of `classes`, up to a time in microseconds."""

    name: str
    origin: str
    stamp: str  # changes with their generator, and with what they are made from
    classes: tuple[str, ...]
    collection: Callable[[tuple[str, ...], int | None], Collection]


@dataclass(frozen=True)
class NamedSet:
    title: str
    credit: str
    sensor: Sensor
    published: sources.Published
    in_tonic: str
    is_named_like_it: Callable[[Collection], bool]
    has_every_recording: Callable[[Collection], bool]
    last_resort: str  # what `generated` gives, in the plural
    generated: Callable[[], Generated]
    excerpt: sources.Published  # a part that serves when the whole cannot be had
    layout: Layout | None = None  # reads the published files, where they are not class folders
    traits: Callable[[Collection, Facts], list[str]] | None = None  # says how a part differs from the whole

    def basis(self, recordings: Collection, sensor: Sensor) -> Basis:
        if sensor != self.sensor or not self.is_named_like_it(recordings):
            return "stand-in"
        return "paper" if recordings.complete else "subset"


def _saccades() -> Generated:
    digits = Images("mnist", size=28)
    source, images = digits.locate(), digits.load()
    origin = f"Saccades emulated over {'MNIST' if source.basis == 'paper' else 'other digits'}"
    return Generated(
        "saccades",
        origin,
        fingerprint(saccades.__name__) + source.checksum,
        images.classes,
        lambda classes, stop: saccades.collection(images, classes, stop),
    )


NMNIST = NamedSet(
    title="N-MNIST",
    credit=nmnist.CREDIT,
    sensor=nmnist.SENSOR,
    published=nmnist.PUBLISHED,
    in_tonic="NMNIST",
    is_named_like_it=nmnist.is_named_like_it,
    has_every_recording=nmnist.has_every_recording,
    last_resort="emulated saccades",
    generated=_saccades,
    excerpt=nmnist.TEST_ARCHIVE,
    traits=nmnist.traits,
)
DVS_GESTURE = NamedSet(
    title="DVS Gesture",
    credit=gesture.CREDIT,
    sensor=gesture.SENSOR,
    published=gesture.PUBLISHED,
    in_tonic="DVSGesture",
    is_named_like_it=gesture.is_named_like_it,
    has_every_recording=gesture.has_every_recording,
    last_resort="generated moving patterns",
    generated=lambda: Generated(
        "patterns",
        "Generated moving patterns",
        fingerprint(moving_patterns.__name__),
        gesture.CLASSES,
        moving_patterns.collection,
    ),
    layout=gesture.layout,
    excerpt=gesture.EXCERPT,
)
BY_NAME = {named.published.name: named for named in (NMNIST, DVS_GESTURE)}
