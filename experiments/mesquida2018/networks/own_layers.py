"""A user's list of layers, checked and merged into the layers that one spiking unit can compute."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod
from numbers import Integral
from typing import Any

import numpy as np

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import MOST_SYNAPSES
from respike.experiments.protocol import check_size
from respike.models.mesquida2018.layers import Layer, Padding, Shape

# The keys of each kind, beside `kind` and `name`.
KEYS = {
    "dense": ("weights", "biases"),
    "convolution": ("weights", "biases", "stride", "padding"),
    "recurrent": ("weights", "recurrent_weights", "biases"),
    "max_pooling": ("size", "stride"),
    "relu": (),
    "flatten": (),
}


def numbers(values: Any, what: str) -> np.ndarray:
    """Finite floats."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf" or not array.size or not np.isfinite(array).all() or np.ma.is_masked(values):
        raise InputError(f"{what} must be an array of finite numbers, and not empty")
    return array.astype(float)


def described(entries: Any) -> list[dict[str, Any]]:
    """Each entry as a dictionary with a known `kind` and a `name`. Anything else is refused."""
    if isinstance(entries, str | Mapping) or not isinstance(entries, Sequence) or not entries:
        raise InputError("the network must be a list of at least one layer")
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


def merged(entries: Sequence[dict[str, Any]], shape: Shape, channels_first: bool) -> list[Layer]:
    """Layers of floats. A ReLU and a pooling join the layer before them, or else a layer that changes nothing."""
    layers: list[Layer] = []
    is_flat, synapses = False, 0
    before = shape  # the shape that the last of `layers` takes
    for entry in entries:
        kind, name = entry["kind"], entry["name"]
        if kind in ("convolution", "max_pooling") and (is_flat or len(shape) != 3):
            raise InputError(f"{name} takes images, but gets {prod(shape)} values in a row")
        if kind == "flatten":
            is_flat = True
            continue
        remedy = f"the size of {name}, or of the layers before it"
        if "weights" in KEYS[kind]:
            layers.append(_weighted(entry, shape, channels_first))
            before = shape
        elif not layers or (kind == "max_pooling" and (layers[-1].pool, layers[-1].pool_stride) != (1, 1)):
            check_size(2 * prod(shape) * (shape[-1] if len(shape) == 3 else prod(shape)), remedy, MOST_SYNAPSES)
            same = np.eye(shape[-1])[None, None] if len(shape) == 3 else np.eye(prod(shape))
            layers.append(Layer(name, same, np.zeros(same.shape[-1]), rectified=bool(layers) and layers[-1].rectified))
            before = shape
        if kind == "relu":
            layers[-1] = replace(layers[-1], rectified=True)
        elif kind == "max_pooling":
            size = _count(entry, "size", 2, min(shape[:2]))
            layers[-1] = replace(layers[-1], pool=size, pool_stride=_count(entry, "stride", size, 2**20))
        shape = layers[-1].shape_after(before)
        check_size(synapses + _synapses(layers[-1], shape), remedy, MOST_SYNAPSES)
        synapses += _synapses(layers[-1], shape) if "weights" in KEYS[kind] else 0
    if not layers:
        raise InputError("the network has no layer that computes")
    return layers


def _weighted(entry: Mapping[str, Any], shape: Shape, channels_first: bool) -> Layer:
    name, is_convolution = entry["name"], entry["kind"] == "convolution"
    weights = _array(entry, "weights")
    if is_convolution:
        wanted = (
            f"kernels x {shape[-1]} x height x width" if channels_first else f"height x width x {shape[-1]} x kernels"
        )
    else:
        wanted = f"units x {prod(shape)}" if channels_first else f"{prod(shape)} x units"
    fits = weights.ndim == (4 if is_convolution else 2)
    if not fits or weights.shape[1 if channels_first else -2] != (shape[-1] if is_convolution else prod(shape)):
        raise InputError(f"{name} needs weights of {wanted}, not {_spelt(weights.shape)}; see also the argument layout")
    if channels_first and is_convolution:
        weights = weights.transpose(2, 3, 1, 0)
    elif channels_first:
        weights = weights.T[np.argsort(first_order(shape))]

    units = weights.shape[-1]
    biases = np.zeros(units) if entry.get("biases") is None else _array(entry, "biases", (units,))
    layer = Layer(name, weights, biases)
    if entry["kind"] == "recurrent":
        recurrent = _array(entry, "recurrent_weights", (units, units))
        return replace(layer, rectified=True, recurrent=recurrent.T if channels_first else recurrent)
    if is_convolution:
        stride = _count(entry, "stride", 1, 2**20)
        return replace(layer, stride=stride, padding=_padding(entry, shape, weights.shape, stride))
    return layer


def first_order(shape: Shape) -> np.ndarray:
    """Our place for each value of a flat image that has its channels first."""
    places = np.arange(prod(shape)).reshape(shape)
    return (places.transpose(2, 0, 1) if len(shape) == 3 else places).ravel()


def _padding(entry: Mapping[str, Any], shape: Shape, kernel: Shape, stride: int) -> Padding:
    def around(side: int, size: int) -> tuple[int, int]:
        given = entry.get("padding", 0)
        if isinstance(given, str) and given in ("same", "valid"):
            total = max(size - 1 - (side - 1) % stride, 0) if given == "same" else 0
        else:
            total = 2 * _count(entry, "padding", 0, size - 1, low=0, besides="'same', 'valid' or ")
        if side + total < size:
            raise InputError(f"{entry['name']} has kernels of {_spelt(kernel[:2])} for images of {_spelt(shape[:2])}")
        return total // 2, total - total // 2

    return around(shape[0], kernel[0]), around(shape[1], kernel[1])


def _array(entry: Mapping[str, Any], key: str, shape: Shape | None = None) -> np.ndarray:
    if key not in entry:
        raise InputError(f"{entry['name']} needs {key}")
    array = numbers(entry[key], f"the {key} of {entry['name']}")
    if shape not in (None, array.shape):
        raise InputError(f"{entry['name']} needs {key} of {_spelt(shape or ())}, not {_spelt(array.shape)}")
    return array


def _count(entry: Mapping[str, Any], key: str, default: int, high: int, low: int = 1, besides: str = "") -> int:
    """One number, or the same one for the height and the width."""
    given = entry.get(key, default)
    sides = given if isinstance(given, list | tuple) and len(given) == 2 else (given, given)
    if not all(isinstance(side, Integral) for side in sides) or sides[0] != sides[1] or not low <= sides[0] <= high:
        raise InputError(
            f"the {key} of {entry['name']} must be {besides}a whole number from {low} to {high}, not {given!r}"
        )
    return int(sides[0])


def _synapses(layer: Layer, shape: Shape) -> int:
    inputs = len(layer.matrix) + (0 if layer.recurrent is None else len(layer.recurrent))
    return 2 * prod(shape) * layer.pool**2 * inputs


def _spelt(shape: Shape) -> str:
    return " x ".join(map(str, shape)) or "one number"
