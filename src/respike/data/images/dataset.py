"""Labelled grey images: MNIST, any IDX set, the user's class folders, or generated digits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from annotated_types import Ge, Gt, Le

from respike.data import Basis, Source, folders, formats, layouts, sources, summaries
from respike.data.downloads import Unavailable
from respike.data.images import digits, idx, mnist, pictures
from respike.data.images.samples import ImageSet
from respike.data.layouts import ClassesFrom
from respike.data.summaries import Found, remark, share
from respike.errors import InputError
from respike.system.cache import Entry, Facts, digest
from respike.system.console import notice, progress
from respike.system.files import data_folder
from respike.system.fingerprint import fingerprint

_GENERATED = "generated-digits"
_ARRAYS = ("train_images", "train_labels", "test_images", "test_labels")
_IMAGES_THAT_VOTE = 101
_FAINT = 32  # a grey level, of 255


class _Described(NamedTuple):
    images: ImageSet
    origin: str
    basis: Basis
    files: str  # what was read, in words
    split: str  # likewise
    inverted: bool


@dataclass(frozen=True)
class Images:
    """A set of grey images and the view that a network has of it: the keys of a data config of this kind.

    Parameters
    ----------
    name
        The set's name. Without `path`, it is looked for in the folder of this name under ``RESPIKE_DATA``.
    path
        Your own images: a folder of class folders or of IDX files, or one file of an IDX set. It never falls back.
    size
        Each image is fitted into a square of this many pixels a side, in proportion. None keeps the size.
    ink
        Networks see light ink on black. ``"dark"`` inverts the images, ``"light"`` leaves them, and ``"auto"``
        decides once for the set, from their rims.
    test_share
        The share of each class that is held out, where the set has no test split.
    classes_from
        What names the classes, where the layout allows more than one reading.
    """

    name: str
    kind: Literal["images"] = "images"
    path: str | None = None
    size: Annotated[int, Ge(1), Le(4096)] | None = None
    ink: Literal["auto", "light", "dark"] = "auto"
    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2
    classes_from: ClassesFrom | None = None

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it. Of your own files, say what was understood.

        Parameters
        ----------
        large_downloads
            Has no effect, because MNIST is small enough to be downloaded on first use.

        Returns
        -------
        Source
            The origin, basis and checksum that a run records.
        """
        entry, place, shortfall = self._find()
        summaries.recall(entry)
        if shortfall:
            notice(
                f"MNIST is not available ({shortfall}), so generated digits stand in and results are marked "
                f"synthetic. To get it: respike data fetch {self.name}"
            )
        if self.path is not None or entry.facts["basis"] == "stand-in":
            notice(summaries.summary(place, entry.facts["understood"]))
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], entry.facts["checksum"])

    def load(self) -> ImageSet:
        """Read the images, or take them from the cache.

        Returns
        -------
        ImageSet
            The images to train and to test on, with their classes.
        """
        entry = self._find().entry
        return ImageSet(**{name: entry.array(name) for name in _ARRAYS}, classes=tuple(entry.facts["classes"]))

    def summary(self) -> str:
        """Say what was understood: the files, classes and split, and the size and ink that a network sees."""
        entry, place, _ = self._find()
        summaries.recall(entry)
        return summaries.summary(place, entry.facts["understood"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading."""
        published = mnist.PUBLISHED
        place = self._on_disk()
        if place is None and self.name == published.name and (routes := published.open_routes(False)):
            return "paper", f"{mnist.CREDIT}, downloaded on first use ({', else '.join(routes)})"
        facts = self._find().entry.facts
        return facts["basis"], facts["origin"] + (f", in {place}" if place else "")

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self.name == mnist.PUBLISHED.name and self.path is None:
            folder = mnist.PUBLISHED.fetch()
            if replace(self, size=None, ink="auto").locate().basis != "paper":
                raise InputError(f"{folder}: holds other images than MNIST; move it away and fetch again")

    def _on_disk(self) -> Path | None:
        if self.path is not None:
            return folders.given(self.path)
        return mnist.PUBLISHED.on_disk() if self.name == mnist.PUBLISHED.name else sources.local(self.name)

    def _find(self) -> Found:
        if place := self._on_disk():
            return Found(self._read(place), place)
        shortfall = ""
        if self.name == mnist.PUBLISHED.name:
            try:
                place = mnist.PUBLISHED.obtain(large_downloads=False)
                return Found(self._read(place), place)
            except Unavailable as reason:
                shortfall = str(reason)
        elif self.name != _GENERATED:
            raise InputError(f"{data_folder() / self.name}: no images here; put them there, or set data.path")
        return Found(self._stored(_GENERATED, fingerprint(digits.__name__), self._generate), _GENERATED, shortfall)

    def _read(self, place: Path) -> Entry:
        member = None if place.is_dir() else place.name
        files = folders.listing(place.parent, deep=False) if member else folders.listing(place)

        def read() -> _Described:
            pairs = idx.find(files.folder, files.names, member)
            return self._from_idx(pairs) if pairs else self._from_class_folders(files)

        return self._stored(place, files.stamp, read)

    def _stored(self, place: object, stamp: str, make: Callable[[], _Described]) -> Entry:
        def build(folder: Path) -> Facts:
            made = make()
            arrays = [getattr(made.images, name) for name in _ARRAYS]
            for name, array in zip(_ARRAYS, arrays, strict=True):
                np.save(folder / f"{name}.npy", np.ascontiguousarray(array))
            facts: Facts = {"origin": made.origin, "basis": made.basis, "classes": made.images.classes}
            return facts | {"checksum": digest(*arrays, made.images.classes), "understood": _understood(made)}

        key = self.kind, place, self.size, self.ink, self.test_share, self.classes_from
        return summaries.decoded(key, stamp, build)

    def _generate(self) -> _Described:
        (train, train_labels), (test, test_labels) = digits.splits()
        inverted = self.ink == "dark"
        train, test = self._adapted(train, inverted), self._adapted(test, inverted)
        images = ImageSet(train, train_labels, test, test_labels, tuple("0123456789"))
        return _Described(
            images, f"Generated digits, {_counts(images)}", "synthetic", "none", "the set's own", inverted
        )

    def _from_idx(self, pairs: dict[str, tuple[Path, Path]]) -> _Described:
        train, train_labels = idx.read_pair(*pairs["train"])
        if "test" in pairs:
            (test, test_labels), split = idx.read_pair(*pairs["test"]), "the set's own"
        else:
            tests = folders.hold_out(train_labels, self.test_share, pairs["train"][1])
            split = folders.held_out(self.test_share)
            train, train_labels, test, test_labels = (
                part[rows] for rows in (~tests, tests) for part in (train, train_labels)
            )
        files = (
            f"IDX, of {_sizes({train.shape[1:], test.shape[1:]})}: {', '.join(pair[0].name for pair in pairs.values())}"
        )
        inverted = self._light_ground(len(train), lambda index: (train[index], None))
        train, test = self._adapted(train, inverted), self._adapted(test, inverted)
        if train.shape[1:] != test.shape[1:]:
            raise InputError(_other_size(pairs["test"][0], test.shape[1:], train.shape[1:]))
        values = np.union1d(train_labels, test_labels)
        classes = tuple(map(str, values))
        images = ImageSet(train, values.searchsorted(train_labels), test, values.searchsorted(test_labels), classes)
        if mnist.is_mnist([train, train_labels, test, test_labels]):
            return _Described(images, f"{mnist.CREDIT}, complete", "paper", files, split, inverted)
        origin = f"IDX images that differ from MNIST as published, {_counts(images)}"
        return _Described(images, origin, "stand-in", files, split, inverted)

    def _adapted(self, images: np.ndarray, inverted: bool) -> np.ndarray:
        """An array of images as light ink, and of `size`."""
        if inverted:
            images = 255 - images
        if self.size is None or images.shape[1:] == (self.size, self.size):
            return images
        _check_room("data.size", len(images), (self.size, self.size))
        return np.stack([pictures.resized(image, self.size) for image in images])

    def _light_ground(self, count: int, read: Callable[[int], tuple[np.ndarray, np.ndarray | None]]) -> bool:
        """One answer for a whole set, since brightness may be what tells its classes apart."""
        if self.ink != "auto":
            return self.ink == "dark"
        voters = min(count, _IMAGES_THAT_VOTE)
        light = sum(pictures.has_light_ground(*read(index)) for index in range(voters))
        if 0.2 < light / voters < 0.8:
            remark(
                f"{self.path or self.name}: {light} of {voters} images have a light ground, and all are treated alike; "
                "set data.ink=dark to invert them, or data.ink=light to leave them"
            )
        return 2 * light > voters

    def _from_class_folders(self, files: folders.Listing) -> _Described:
        lacking = f"neither IDX files nor images ({' '.join(pictures.SUFFIXES)})"
        names = formats.readable("images", files.folder, files.names, pictures.SUFFIXES, lacking)
        samples = layouts.by_class(files.folder, names, self.test_share, self.classes_from)
        paths = [files.folder / name for name, _ in samples.train + samples.test]
        inverted = self._light_ground(len(paths), lambda index: pictures.read(paths[index]))
        stored_shapes = set()

        def ink(path: Path) -> np.ndarray:
            grey, opacity = pictures.read(path)
            stored_shapes.add(grey.shape)
            return pictures.resized(pictures.as_ink(grey, opacity, inverted), self.size)

        shape = ink(paths[0]).shape
        _check_room(files.folder, len(paths), shape)
        stack = np.empty((len(paths), *shape), np.uint8)
        with progress("Reading images") as advance:
            for index, path in enumerate(paths):
                if (image := ink(path)).shape != shape:
                    raise InputError(_other_size(path, image.shape, shape))
                stack[index] = image
                advance(index / len(paths))
        number = {label: index for index, label in enumerate(samples.classes)}
        labels = np.array([number[label] for _, label in samples.train + samples.test], np.int64)
        cut = len(samples.train)
        images = ImageSet(stack[:cut], labels[:cut], stack[cut:], labels[cut:], samples.classes)
        origin = f"Images in class folders, {_counts(images)}" + ", inverted from dark ink on a light ground" * inverted
        read = f"{len(paths):,} images of {_sizes(stored_shapes)}"
        return _Described(images, origin, "stand-in", read, samples.split, inverted)


def _understood(made: _Described) -> dict[str, str]:
    images, train = made.images, made.images.train_images
    ink = "inverted from dark ink on a light ground" if made.inverted else "not inverted"
    levels = f"a mean level of {train.mean():.0f} and a highest of {train.max()}, out of 255"
    faint = "; they are nearly black, so scale them up" * bool(train.max() < _FAINT)
    blank = int(np.sum(train.max(axis=(1, 2)) == train.min(axis=(1, 2))))
    blanks = f"; {share(blank, len(train))} of the training images are blank" * bool(blank)
    return {
        "files": made.files,
        "classes": summaries.class_counts(images.classes, images.train_labels, images.test_labels, "images"),
        "split": made.split,
        "view": f"{_sizes({train.shape[1:]})} in grey, {ink} (data.ink), with {levels}{faint}{blanks}",
    }


def _sizes(shapes: set[tuple[int, ...]]) -> str:
    ends = dict.fromkeys(pick(sorted(shapes), key=math.prod) for pick in (min, max))
    return " to ".join(f"{width} x {height}" for height, width in ends) + " pixels"


def _counts(images: ImageSet) -> str:
    count, height, width = images.train_images.shape
    return f"{count:,} + {len(images.test_images):,} of {width} x {height} pixels in {len(images.classes)} classes"


def _other_size(path: Path, shape: tuple[int, ...], usual: tuple[int, ...]) -> str:
    return (
        f"{path}: is {shape[1]} x {shape[0]} pixels and others are {usual[1]} x {usual[0]}; set data.size to resize all"
    )


def _check_room(where: object, count: int, shape: tuple[int, ...]) -> None:
    if count * shape[0] * shape[1] > idx.MOST_BYTES:
        raise InputError(
            f"{where}: {count:,} images of {shape[1]} x {shape[0]} pixels are above the limit of "
            f"{idx.MOST_BYTES >> 30} GiB; set a smaller data.size"
        )
