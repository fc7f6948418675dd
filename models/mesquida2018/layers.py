"""A trained network in whole numbers, and the arithmetic that its spiking version has to equal (section 5.2).

Images are height x width x channels, and a 1-D signal is an image of height 1. Nothing here spikes: `conversion.py`
turns a network into a circuit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Shape = tuple[int, ...]
Pair = tuple[int, int]  # along the height and along the width
Padding = tuple[Pair, Pair]  # above and below, left and right

NO_PADDING = (0, 0), (0, 0)

_SAMPLES_AT_ONCE = 256
_AT_ONCE = 2**24  # elements of the patches of a convolution


@dataclass(frozen=True, eq=False)
class Layer:
    """(sum + bias) // divisor, then the ReLU and the ceiling, then max pooling: what one unit of Fig. 5.6 does."""

    name: str
    weights: np.ndarray  # inputs x units, or height x width x channels x kernels
    biases: np.ndarray
    divisor: int | np.ndarray = 1  # of all units or kernels, or of each
    rectified: bool = False
    ceiling: int | None = None
    stride: Pair = (1, 1)
    padding: Padding = NO_PADDING  # with zeros
    pool: Pair = (1, 1)
    pool_stride: Pair = (1, 1)
    pool_padding: Padding = NO_PADDING  # with values that never win
    recurrent: np.ndarray | None = None  # units before x units, of a dense layer with a ceiling
    per_channel: bool = False  # unit or kernel k weighs only input or channel k, so the weights have one of those

    def patches(self, x: np.ndarray, outside: int = 0) -> np.ndarray:
        """For each sample and place, the inputs under a kernel, by row, column and channel."""
        if self.weights.ndim == 2:
            return x.reshape(len(x), -1)
        padded = np.pad(x, ((0, 0), *self.padding, (0, 0)), constant_values=outside)
        return _windows(padded, (*self.weights.shape[:2], x.shape[3]), self.stride)[:, :, :, 0]

    @property
    def matrix(self) -> np.ndarray:
        """The weights, with a column for each unit or kernel."""
        return self.weights.reshape(-1, self.weights.shape[-1])

    @property
    def pools(self) -> bool:
        return (self.pool, self.pool_stride) != ((1, 1), (1, 1))

    def zones(self, y: np.ndarray) -> np.ndarray:
        """For each pooled output, along a new last axis, the values of which it is the largest."""
        if y.ndim == 2:
            return y[..., None]
        return _windows(np.pad(y, ((0, 0), *self.pool_padding, (0, 0)), "edge"), (*self.pool, 1), self.pool_stride)

    def shape_after(self, shape: Shape) -> Shape:
        if self.weights.ndim == 2:
            return (len(self.biases),)
        places = _places(shape[:2], self.weights.shape[:2], self.stride, self.padding)
        return *_places(places, self.pool, self.pool_stride, self.pool_padding), len(self.biases)

    def sums(self, x: np.ndarray) -> np.ndarray:
        """The weighted inputs and the bias of each unit. Doubles hold whole sums exactly, and multiply much faster."""
        patches, matrix = self.patches(x.astype(float)), self.matrix.astype(float)
        rows = patches.reshape(-1, patches.shape[-1])
        totals = (rows.reshape(-1, *matrix.shape) * matrix).sum(axis=1) if self.per_channel else rows @ matrix
        return totals.reshape(*patches.shape[:-1], -1).astype(np.result_type(x, self.weights, np.int64)) + self.biases

    def __call__(self, x: np.ndarray, starts: np.ndarray | None = None) -> np.ndarray:
        """The outputs for each sample. For a recurrent layer they are steps, and `starts` marks each first one."""
        if self.recurrent is not None:
            y, held = self.sums(x), np.zeros_like(self.biases)
            for step, is_first in enumerate(np.zeros(len(x), dtype=bool) if starts is None else starts):
                y[step] = held = self._activation(y[step] if is_first else y[step] + held @ self.recurrent)
            return y
        parts = np.array_split(x, min(len(x), 1 + len(x) * self.patches(x[:1]).size // _AT_ONCE))
        return np.concatenate([self.zones(self._activation(self.sums(part))).max(axis=-1) for part in parts])

    def _activation(self, total: np.ndarray) -> np.ndarray:
        """Weights that are not integers are those of a network before its quantisation, which rounds nothing."""
        y = total // self.divisor if total.dtype.kind == "i" else total / self.divisor
        return np.clip(y, 0 if self.rectified else None, self.ceiling)


@dataclass(frozen=True, eq=False)
class IntegerNetwork:
    """Layers on inputs of one `shape`, whose values are whole numbers from `low` to `high`."""

    shape: Shape
    low: int
    high: int
    layers: tuple[Layer, ...]

    @property
    def inputs(self) -> int:
        return prod(self.shape)

    @property
    def remembers(self) -> bool:
        return any(layer.recurrent is not None for layer in self.layers)

    def __call__(self, x: np.ndarray, starts: np.ndarray | None = None) -> np.ndarray:
        return outputs(self.layers, x, starts)


def outputs(layers: Sequence[Layer], x: np.ndarray, starts: np.ndarray | None = None) -> np.ndarray:
    """A row of the last layer's outputs for each sample."""
    return np.concatenate([values[-1] for values in activations(layers, x, starts)]).reshape(len(x), -1)


def activations(layers: Sequence[Layer], x: np.ndarray, starts: np.ndarray | None = None) -> Iterator[list[np.ndarray]]:
    """For a few samples at a time, their inputs and then the outputs of each layer. Sequences stay whole."""
    firsts = (np.arange(len(x)) if starts is None else np.flatnonzero(starts))[::_SAMPLES_AT_ONCE]
    for first, end in zip(firsts, [*firsts[1:], len(x)], strict=True):
        values = [x[first:end]]
        for layer in layers:
            values.append(layer(values[-1], None if starts is None else starts[first:end]))
        yield values


def _windows(images: np.ndarray, window: Shape, stride: Pair) -> np.ndarray:
    """By sample, row, column and channel, the values in the window that begins there."""
    views = sliding_window_view(images, (1, *window))[:, :: stride[0], :: stride[1]]
    return views.reshape(*views.shape[:4], -1)


def _places(sides: Shape, window: Shape, stride: Pair, padding: Padding) -> Shape:
    """How many windows fit along each side."""
    along = zip(sides, window, stride, padding, strict=True)
    return tuple((side + sum(around) - size) // step + 1 for side, size, step, around in along)
