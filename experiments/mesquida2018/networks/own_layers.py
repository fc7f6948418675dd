"""A user's list of layers, checked and merged into the layers that one spiking unit can compute."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod
from numbers import Integral
from typing import Any

import numpy as np

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import MOST_NEURONS, MOST_SYNAPSES
from respike.models.mesquida2018.layers import Layer, Padding, Pair, Shape

Entry = Mapping[str, Any]  # a layer as the user describes it

# The keys of each kind, beside `kind` and `name`.
KEYS = {
    "dense": ("weights", "biases"),
    "convolution": ("weights", "biases", "stride", "padding", "dilation", "groups"),
    "recurrent": ("weights", "recurrent_weights", "biases"),
    "max_pooling": ("size", "stride", "padding"),
    "average_pooling": ("size", "stride", "padding"),
    "batch_normalisation": ("weights", "biases", "mean", "variance", "epsilon"),
    "relu": (),
    "flatten": (),
}

_LONGEST_STEP = 2**20


def numbers(values: Any, what: str) -> np.ndarray:
    """Finite floats."""
    try:
        array = np.asarray(values.detach().cpu() if hasattr(values, "detach") else values)  # a tensor of PyTorch
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf" or not array.size or not np.isfinite(array).all() or np.ma.is_masked(values):
        raise InputError(f"{what} must be an array of finite numbers, and not empty")
    return array.astype(float, copy=False)


def described(entries: Any) -> list[dict[str, Any]]:
    """Each entry as a dictionary with a known `kind` and a `name`. Anything else is refused."""
    if isinstance(entries, Mapping) or not isinstance(entries, Sequence) or not entries:
        raise InputError("the network must be a list of at least one layer, or the path of an ONNX file")
    checked = []
    for number, given in enumerate(entries, start=1):
        entry = dict(given) if isinstance(given, Mapping) else {"kind": given}
        kind, name = entry.get("kind"), f"layer {number}" + (f" ({entry['name']})" if "name" in entry else "")
        if not isinstance(kind, str) or kind not in KEYS:
            what = (
                "has no kind" if kind is None else f"is {repr(kind) if isinstance(kind, str) else type(kind).__name__}"
            )
            raise InputError(f"{name} {what}, and cannot be converted; the kinds are {', '.join(KEYS)}")
        if strays := [key for key in entry if key not in ("kind", "name", *KEYS[kind])]:
            takes = ", ".join(("name", *KEYS[kind]))
            raise InputError(f"{name} has {strays[0]!r}, which cannot be converted; {kind} takes {takes}")
        checked.append(entry | {"name": name})
    return checked


def dimensions(entries: Sequence[Entry]) -> int:
    """1 for a network of signals, and 2 for one of images. The first kernels or pooling window that can tell, do."""
    for entry in entries:
        if entry["kind"] == "convolution":
            return 1 if _array(entry, "weights").ndim == 3 else 2
        if isinstance(size := entry.get("size"), list | tuple):
            return 1 if len(size) == 1 else 2
    return 2


class Stack:
    """Layers of floats, built entry by entry. What one spiking unit can do together becomes one layer.

    Values are in our order, height x width x channels. `order` has our place for each value in the user's flat order.
    """

    def __init__(self, shape: Shape, channels_first: bool, dimensions: int = 2) -> None:
        self.layers: list[Layer] = []
        self.shape = shape  # of the values so far
        self._channels_first, self._dimensions = channels_first, dimensions
        self.order = self._users_order()
        self._before = shape  # the shape that the last layer takes
        self._is_flat = len(shape) == 1
        self._sizes = [(2 * prod(shape), 0)]  # the most neurons and synapses of the input, and of each layer

    def add(self, entry: Entry) -> None:
        if entry["kind"] in ("convolution", "max_pooling", "average_pooling") and self._is_flat:
            raise InputError(f"{entry['name']} takes images or signals, but gets {prod(self.shape)} values in a row")
        getattr(self, f"_{entry['kind']}")(entry)

    def _dense(self, entry: Entry) -> None:
        weights, inputs = _array(entry, "weights"), prod(self.shape)
        if weights.ndim != 2 or weights.shape[1 if self._channels_first else 0] != inputs:
            raise _misfit(entry, f"units x {inputs}" if self._channels_first else f"{inputs} x units", weights.shape)
        weights = (weights.T if self._channels_first else weights)[np.argsort(self.order)]
        self._append(entry, Layer(entry["name"], weights, _optional(entry, "biases", weights.shape[1], 0)))

    def _recurrent(self, entry: Entry) -> None:
        self._dense(entry)
        recurrent = _array(entry, "recurrent_weights", self.shape * 2)
        self._change(entry, rectified=True, recurrent=recurrent.T if self._channels_first else recurrent)

    def _convolution(self, entry: Entry) -> None:
        given, channels, groups = _array(entry, "weights"), self.shape[2], entry.get("groups", 1)
        if not isinstance(groups, Integral) or not 0 < int(groups) <= channels or channels % int(groups):
            raise InputError(f"the groups of {entry['name']} must divide its {channels} channels, not be {groups!r}")
        groups = int(groups)
        depth, window = channels // groups, "height x width" if self._dimensions == 2 else "length"
        if given.ndim != self._dimensions + 2 or given.shape[1 if self._channels_first else -2] != depth:
            wanted = f"kernels x {depth} x {window}" if self._channels_first else f"{window} x {depth} x kernels"
            raise _misfit(entry, wanted, given.shape)
        weights = np.moveaxis(given, (1, 0), (-2, -1)) if self._channels_first else given
        weights = weights if self._dimensions == 2 else weights[None]
        kernels, per_channel = weights.shape[3], 1 < groups == channels == weights.shape[3]
        if kernels % groups:
            raise InputError(f"the groups of {entry['name']} must divide its {kernels} kernels, not be {groups}")
        if groups > 1 and not per_channel:  # a kernel has weights of 0 for the channels of other groups
            is_own = np.kron(np.eye(groups), np.ones((depth, kernels // groups)))
            weights = np.tile(weights, (1, 1, groups, 1)) * is_own

        rows, columns = self._pair(entry, "dilation", (1, 1), (self.shape[0], self.shape[1]))
        spread = (weights.shape[0] - 1) * rows + 1, (weights.shape[1] - 1) * columns + 1
        stride = self._pair(entry, "stride", (1, 1))
        padding = self._padding(entry, spread, stride)
        dilated = np.zeros((*spread, *weights.shape[2:]))
        dilated[::rows, ::columns] = weights
        biases = _optional(entry, "biases", kernels, 0)
        self._append(
            entry, Layer(entry["name"], dilated, biases, stride=stride, padding=padding, per_channel=per_channel)
        )

    def _max_pooling(self, entry: Entry) -> None:
        size, stride, padding = self._window(entry)
        if not self.layers or self.layers[-1].pools:
            self._append(entry, self._copy(entry))
        self._change(entry, pool=size, pool_stride=stride, pool_padding=padding)

    def _average_pooling(self, entry: Entry) -> None:
        size, stride, padding = self._window(entry)
        if isinstance(entry.get("padding"), str) and np.any(padding):
            raise InputError(f"{entry['name']} leaves its padding out of the mean, which cannot be converted")
        weights = np.full((*size, 1, self.shape[2]), 1 / prod(size))
        self._append(entry, replace(self._copy(entry), weights=weights, stride=stride, padding=padding))

    def _batch_normalisation(self, entry: Entry) -> None:
        count = prod(self.shape) if self._is_flat else self.shape[2]
        mean, variance = (_array(entry, key, (count,)) for key in ("mean", "variance"))
        if "epsilon" not in entry:
            raise InputError(f"{entry['name']} needs epsilon, which is 1e-5 in PyTorch and Flax, and 1e-3 in Keras")
        if (variance := variance + _array(entry, "epsilon", ())).min() <= 0:
            raise InputError(f"the variance of {entry['name']}, with its epsilon, must be above 0")
        scale = _optional(entry, "weights", count, 1) / np.sqrt(variance)
        offset = _optional(entry, "biases", count, 0) - mean * scale
        if self._is_flat:
            scale, offset = scale[np.argsort(self.order)], offset[np.argsort(self.order)]
        if not self.layers or self.layers[-1].rectified or self.layers[-1].pools or count != self.shape[-1]:
            self._append(entry, replace(self._copy(entry), rectified=False))
        last = self.layers[-1]
        self._change(entry, weights=last.weights * scale, biases=last.biases * scale + offset)

    def _relu(self, entry: Entry) -> None:
        if not self.layers:
            self._append(entry, self._copy(entry))
        self._change(entry, rectified=True)

    def _flatten(self, entry: Entry) -> None:
        self._is_flat = True

    def _copy(self, entry: Entry) -> Layer:
        """A layer that changes nothing."""
        weights = np.ones((1, prod(self.shape)) if self._is_flat else (1, 1, 1, self.shape[2]))
        rectified = bool(self.layers) and self.layers[-1].rectified
        return Layer(entry["name"], weights, np.zeros(weights.shape[-1]), rectified=rectified, per_channel=True)

    def _append(self, entry: Entry, layer: Layer) -> None:
        self.layers.append(layer)
        self._sizes.append((0, 0))
        self._before, self._is_flat = self.shape, layer.weights.ndim == 2
        self._change(entry)

    def _change(self, entry: Entry, **changes: Any) -> None:
        layer = self.layers[-1] = replace(self.layers[-1], **changes)
        shape = layer.shape_after(self._before)
        inputs = len(layer.matrix) + (0 if layer.recurrent is None else len(layer.recurrent))
        sums = prod(shape) * prod(layer.pool)
        self._sizes[-1] = sums + 3 * prod(shape), 2 * sums * inputs
        for sizes, what, most in zip(
            zip(*self._sizes, strict=True), ("neurons", "synapses"), (MOST_NEURONS, MOST_SYNAPSES), strict=True
        ):
            if sum(sizes) > most:
                raise InputError(
                    f"the network would have {sum(sizes):,} {what}, above the limit of {most:,}; "
                    f"lower the size of {entry['name']}, or of the layers before it"
                )
        self.shape = shape
        if not (layer.per_channel and layer.weights.ndim == 2):  # such a layer leaves each value in its place
            self.order = self._users_order()

    def _users_order(self) -> np.ndarray:
        places = np.arange(prod(self.shape)).reshape(self.shape)
        return (np.moveaxis(places, -1, 0) if self._channels_first else places).ravel()

    def _window(self, entry: Entry) -> tuple[Pair, Pair, Padding]:
        """The size, the stride and the padding of a pooling."""
        is_global = isinstance(entry.get("size"), str) and entry["size"] == "all"
        default = 2 if self._dimensions == 2 else 1, 2
        size = (self.shape[0], self.shape[1]) if is_global else self._pair(entry, "size", default)
        stride = self._pair(entry, "stride", size)
        return size, stride, self._padding(entry, size, stride)

    def _pair(self, entry: Entry, key: str, default: Pair, high: Pair = (_LONGEST_STEP, _LONGEST_STEP)) -> Pair:
        """One number for every side, or one for each."""
        if (given := entry.get(key)) is None:
            return default
        sides = [1] * (2 - self._dimensions) + self._for_each_side(given)
        if len(sides) != 2 or not all(_is_count(side, 1, most) for side, most in zip(sides, high, strict=True)):
            raise InputError(
                f"the {key} of {entry['name']} must be a whole number from 1 to {min(high[-self._dimensions :])}, or "
                f"one for each of its {self._dimensions} sides, not {given!r}"
            )
        return int(sides[0]), int(sides[1])

    def _padding(self, entry: Entry, window: Pair, stride: Pair) -> Padding:
        given = entry.get("padding", 0)
        sides = [0] * (2 - self._dimensions) + self._for_each_side(given)
        ends = [_around(*side) for side in zip(sides, self.shape, window, stride, strict=False)]
        if len(sides) != 2 or ends[0] is None or ends[1] is None:
            raise InputError(
                f"the padding of {entry['name']} must be 'same', 'valid', 'causal' or whole numbers below the size of "
                f"its window, not {given!r}"
            )
        if self.shape[0] + sum(ends[0]) < window[0] or self.shape[1] + sum(ends[1]) < window[1]:
            size, sample = (spelt(shape[2 - self._dimensions : 2]) for shape in (window, self.shape))
            what = "kernels" if entry["kind"] == "convolution" else "a size"
            raise InputError(
                f"{entry['name']} has {what} of {size} for {('signals', 'images')[self._dimensions - 1]} of {sample}"
            )
        return ends[0], ends[1]

    def _for_each_side(self, given: Any) -> list[Any]:
        return list(given) if isinstance(given, list | tuple) else [given] * self._dimensions


def _around(padding: Any, side: int, size: int, stride: int) -> Pair | None:
    """The padding before and after one side, or None if `padding` does not say."""
    if isinstance(padding, str):
        total = max(size - 1 - (side - 1) % stride, 0)
        return {"valid": (0, 0), "same": (total // 2, total - total // 2), "causal": (size - 1, 0)}.get(padding)
    ends = padding if isinstance(padding, list | tuple) else (padding, padding)
    return (int(ends[0]), int(ends[1])) if len(ends) == 2 and all(_is_count(end, 0, size - 1) for end in ends) else None


def _is_count(value: Any, low: int, high: int) -> bool:
    return isinstance(value, Integral) and low <= int(value) <= high


def _array(entry: Entry, key: str, shape: Shape | None = None) -> np.ndarray:
    if key not in entry:
        raise InputError(f"{entry['name']} needs {key}")
    array = numbers(entry[key], f"the {key} of {entry['name']}")
    if shape not in (None, array.shape):
        raise InputError(f"{entry['name']} needs {key} of {spelt(shape or ())}, not {spelt(array.shape)}")
    return array


def _optional(entry: Entry, key: str, count: int, default: float) -> np.ndarray:
    return np.full(count, float(default)) if entry.get(key) is None else _array(entry, key, (count,))


def _misfit(entry: Entry, wanted: str, shape: Shape) -> InputError:
    return InputError(f"{entry['name']} needs weights of {wanted}, not {spelt(shape)}; see also the argument layout")


def spelt(shape: Shape) -> str:
    return " x ".join(map(str, shape)) or "one number"
