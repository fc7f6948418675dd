"""Labelled grey images: MNIST, any IDX set, the user's class folders, or generated digits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le

from respike.data import Basis, Source, folders, sources
from respike.data.images import digits, idx, mnist, pictures
from respike.errors import InputError
from respike.system.cache import Entry, Facts, cached, digest
from respike.system.console import notice, progress
from respike.system.files import data_folder

_GENERATED = "generated-digits"
_ARRAYS = ("train_images", "train_labels", "test_images", "test_labels")
_IMAGES_THAT_VOTE = 101


@dataclass(frozen=True, eq=False)
class ImageSet:
    """Images are bytes, n x height x width, with 0 for no ink. Labels index `classes`."""

    train_images: np.ndarray
    train_labels: np.ndarray
    test_images: np.ndarray
    test_labels: np.ndarray
    classes: tuple[str, ...]


_Described = tuple[ImageSet, str, Basis]


@dataclass(frozen=True)
class Images:
    """The keys of a data config of the kind `images`."""

    name: str
    kind: Literal["images"] = "images"
    path: str | None = None
    size: Annotated[int, Ge(1), Le(4096)] | None = None
    ink: Literal["auto", "light", "dark"] = "auto"
    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it."""
        entry, shortfall = self._find()
        if shortfall:
            notice(
                f"MNIST is not available ({shortfall}), so generated digits stand in and results are marked "
                f"synthetic. To get it: respike data fetch {self.name}"
            )
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], entry.facts["checksum"])

    def load(self) -> ImageSet:
        entry, _ = self._find()
        return ImageSet(**{name: entry.array(name) for name in _ARRAYS}, classes=tuple(entry.facts["classes"]))

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading."""
        published = mnist.PUBLISHED
        place = self._on_disk()
        if place is None and self.name == published.name and (routes := published.open_routes(False)):
            return "paper", f"{mnist.CREDIT}, downloaded on first use ({', else '.join(routes)})"
        facts = self._find()[0].facts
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

    def _find(self) -> tuple[Entry, str | None]:
        """The best set that can be had, and why it is not the one asked for."""
        if place := self._on_disk():
            return self._read(place), None
        if self.name == _GENERATED:
            return self._stored(_GENERATED, "", self._generate), None
        if self.name != mnist.PUBLISHED.name:
            raise InputError(f"{data_folder() / self.name}: no images here; put them there, or set data.path")
        try:
            return self._read(mnist.PUBLISHED.obtain(large_downloads=False)), None
        except sources.Unavailable as reason:
            return self._stored(_GENERATED, "", self._generate), str(reason)

    def _read(self, place: Path) -> Entry:
        member = None if place.is_dir() else place.name
        files = folders.listing(place.parent, deep=False) if member else folders.listing(place)

        def read() -> _Described:
            pairs = idx.find(files.folder, files.names, member)
            return self._from_idx(pairs) if pairs else self._from_class_folders(files)

        return self._stored(place, files.stamp, read)

    def _stored(self, place: object, stamp: str, make: Callable[[], _Described]) -> Entry:
        def build(folder: Path) -> Facts:
            images, origin, basis = make()
            arrays = [getattr(images, name) for name in _ARRAYS]
            for name, array in zip(_ARRAYS, arrays, strict=True):
                np.save(folder / f"{name}.npy", np.ascontiguousarray(array))
            checksum = digest(*arrays, images.classes)
            return {"origin": origin, "basis": basis, "checksum": checksum, "classes": images.classes}

        return cached((self.kind, place, self.size, self.ink, self.test_share), stamp, build)

    def _generate(self) -> _Described:
        (train, train_labels), (test, test_labels) = digits.generate(6000, seed=1), digits.generate(1000, seed=2)
        images = ImageSet(self._adapted(train), train_labels, self._adapted(test), test_labels, tuple("0123456789"))
        return images, f"Generated digits, {_counts(images)}", "synthetic"

    def _from_idx(self, pairs: dict[str, tuple[Path, Path]]) -> _Described:
        train, train_labels = idx.read_pair(*pairs["train"])
        if "test" in pairs:
            test, test_labels = idx.read_pair(*pairs["test"])
        else:
            tests = folders.hold_out(train_labels, self.test_share, pairs["train"][1])
            train, train_labels, test, test_labels = (
                part[rows] for rows in (~tests, tests) for part in (train, train_labels)
            )
        train, test = self._adapted(train), self._adapted(test)
        if train.shape[1:] != test.shape[1:]:
            raise InputError(_other_size(pairs["test"][0], test.shape[1:], train.shape[1:]))
        values = np.union1d(train_labels, test_labels)
        classes = tuple(map(str, values))
        images = ImageSet(train, values.searchsorted(train_labels), test, values.searchsorted(test_labels), classes)
        if mnist.is_mnist([train, train_labels, test, test_labels]):
            return images, f"{mnist.CREDIT}, complete", "paper"
        return images, f"IDX images that differ from MNIST as published, {_counts(images)}", "stand-in"

    def _adapted(self, images: np.ndarray) -> np.ndarray:
        """Apply `ink` and `size` to an array of images."""
        if self._light_ground(len(images), lambda index: (images[index], None)):
            images = 255 - images
        if self.size is None or images.shape[1:] == (self.size, self.size):
            return images
        _check_room("data.size", len(images), (self.size, self.size))
        return np.stack([pictures.resized(image, self.size) for image in images])

    def _light_ground(self, count: int, read: Callable[[int], tuple[np.ndarray, np.ndarray | None]]) -> bool:
        """One answer for a whole set, since brightness may be what tells its classes apart."""
        if self.ink != "auto":
            return self.ink == "dark"
        voters = range(min(count, _IMAGES_THAT_VOTE))
        return 2 * sum(pictures.has_light_ground(*read(index)) for index in voters) > len(voters)

    def _from_class_folders(self, files: folders.Listing) -> _Described:
        names = folders.of_types(files.folder, files.names, pictures.SUFFIXES)
        if not names:
            raise InputError(f"{files.folder}: holds neither IDX files nor images ({' '.join(pictures.SUFFIXES)})")
        samples = folders.by_class(files.folder, names, self.test_share)
        paths = [files.folder / name for name, _ in samples.train + samples.test]
        light_ground = self._light_ground(len(paths), lambda index: pictures.read(paths[index]))

        def ink(path: Path) -> np.ndarray:
            return pictures.resized(pictures.as_ink(*pictures.read(path), light_ground), self.size)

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
        inverted = ", inverted from dark ink on a light ground" if light_ground else ""
        return images, f"Images in class folders, {_counts(images)}{inverted}", "stand-in"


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
