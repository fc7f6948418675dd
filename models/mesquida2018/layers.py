"""A trained network in whole numbers, and the arithmetic that its spiking version has to equal (section 5.2).

Images are height x width x channels. Nothing here spikes: `conversion.py` turns a network into a circuit.
"""

from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Shape = tuple[int, ...]
Padding = tuple[tuple[int, int], tuple[int, int]]  # zeros above and below, left and right

_AT_ONCE = 2**24  # elements of the patches of a convolution


@dataclass(frozen=True, eq=False)
class Layer:
    """(sum + bias) // divisor, then the ReLU and the ceiling, then max pooling: what one unit of Fig. 5.6 does."""

    name: str
    weights: np.ndarray  # inputs x units, or height x width x channels x kernels
    biases: np.ndarray
    divisor: int = 1
    rectified: bool = False
    ceiling: int | None = None  # of a rectified layer
    stride: int = 1
    padding: Padding = ((0, 0), (0, 0))
    pool: int = 1
    pool_stride: int = 1
    recurrent: np.ndarray | None = None  # units before x units, of a dense layer with a ceiling

    def patches(self, x: np.ndarray, outside: int = 0) -> np.ndarray:
        """For each sample and place, the inputs that one unit weighs, in the order of the rows of `matrix`."""
        if self.weights.ndim == 2:
            return x.reshape(len(x), -1)
        padded = np.pad(x, ((0, 0), *self.padding, (0, 0)), constant_values=outside)
        windows = sliding_window_view(padded, (1, *self.weights.shape[:3]))[:, :: self.stride, :: self.stride]
        return windows.reshape(*windows.shape[:3], -1)

    @property
    def matrix(self) -> np.ndarray:
        return self.weights.reshape(-1, self.weights.shape[-1])

    def zones(self, y: np.ndarray) -> np.ndarray:
        """For each pooled output, along a new last axis, the values of which it is the largest."""
        if y.ndim == 2:
            return y[..., None]
        windows = sliding_window_view(y, (1, self.pool, self.pool, 1))[:, :: self.pool_stride, :: self.pool_stride]
        return windows.reshape(*windows.shape[:4], -1)

    def shape_after(self, shape: Shape) -> Shape:
        places = self.patches(np.zeros((1, *shape), dtype=bool)).shape[:-1]
        return self.zones(np.zeros((*places, len(self.biases)), dtype=bool)).shape[1:-1]

    def __call__(self, x: np.ndarray, starts: np.ndarray | None = None) -> np.ndarray:
        """The outputs for each sample. For a recurrent layer they are steps, and `starts` marks each first one."""
        if self.recurrent is not None:
            y, held = self.patches(x) @ self.matrix + self.biases, np.zeros_like(self.biases)
            for step, is_first in enumerate(np.zeros(len(x), dtype=bool) if starts is None else starts):
                y[step] = held = self._activation(y[step] if is_first else y[step] + held @ self.recurrent)
            return y
        parts = np.array_split(x, min(len(x), 1 + len(x) * self.patches(x[:1]).size // _AT_ONCE))
        outputs = (self._activation(self.patches(part) @ self.matrix + self.biases) for part in parts)
        return np.concatenate([self.zones(y).max(axis=-1) for y in outputs])

    def _activation(self, total: np.ndarray) -> np.ndarray:
        """Weights that are not integers are those of a network before its quantisation, which rounds nothing."""
        y = total // self.divisor if total.dtype.kind == "i" else total / self.divisor
        return np.clip(y, 0, self.ceiling) if self.rectified else y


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
        """A row of outputs for each sample."""
        for layer in self.layers:
            x = layer(x, starts)
        return x.reshape(len(x), -1)
