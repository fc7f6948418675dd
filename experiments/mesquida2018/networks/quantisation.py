"""A user's network of floats as one of whole numbers, with the range of each layer measured on samples."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor

import numpy as np

from respike.errors import InputError
from respike.models.mesquida2018.layers import IntegerNetwork, Layer, activations

_OUTPUT_BITS = 2  # more than the other values have, so that two classes seldom tie
_LARGEST_CHANNEL_DIVISOR = 2**12


def quantised(
    floats: Sequence[Layer], x: np.ndarray, starts: np.ndarray | None, weight_bits: int, value_bits: int
) -> tuple[IntegerNetwork, float, float]:
    """The network in whole numbers, and the factors from its given inputs and outputs to those."""
    top, layers = 2**value_bits - 1, []
    peaks = np.max([[np.abs(y).max() for y in values] for values in activations(floats, x, starts)], axis=0)
    scale = input_scale = 1.0 if _fits(x, top) else top / peaks[0]
    for layer, peak in zip(floats, peaks[1:], strict=True):
        if not np.isfinite(peak):
            raise InputError(f"{layer.name} overflows on these samples")
        ceiling = 2 ** (value_bits + _OUTPUT_BITS * (layer is floats[-1])) - 1
        rounded, scale = _rounded(layer, scale, peak, 2 ** (weight_bits - 1) - 1, ceiling)
        layers.append(rounded)
    return IntegerNetwork(x.shape[1:], -top if x.min() < 0 else 0, top, tuple(layers)), input_scale, scale


def _rounded(layer: Layer, scale: float, peak: float, largest: int, ceiling: int) -> tuple[Layer, float]:
    """A layer for inputs that were multiplied by `scale`, and the factor of its outputs, which reach `peak`."""
    recurrent = np.zeros(1) if layer.recurrent is None else layer.recurrent
    is_whole = _fits(layer.weights, largest) and _fits(recurrent, largest) and _fits(layer.biases * scale, np.inf)
    divisor: int | np.ndarray
    if is_whole and round(peak * scale) <= ceiling:
        divisor, new_scale = 1, scale
    else:
        # The product of the divisor and the new scale is what brings the largest weight to `largest`.
        product = largest * scale / (np.abs(layer.weights).max() or 1)
        wanted = ceiling / peak if peak else product
        # What a unit feeds back has its own scale, so the divisor alone scales the recurrent weights.
        allowed = floor(largest / np.abs(recurrent).max()) if recurrent.any() else 2**30
        if not allowed:
            raise InputError(f"{layer.name} has recurrent weights above {largest}; raise weight_bits")
        divisor = min(ceil(product / wanted), allowed)
        new_scale = min(wanted, product / divisor)
        if layer.per_channel:
            # A normalisation can scale one channel a hundred times more than another, so each fills its own bits.
            sizes = np.abs(layer.matrix).max(axis=0) * new_scale / scale
            own = largest // sizes.clip(largest / _LARGEST_CHANNEL_DIVISOR)
            divisor = np.maximum(own.astype(np.int64), divisor)

    def integers(values: np.ndarray) -> np.ndarray:
        return np.rint(values * divisor).clip(-(2**62), 2**62).astype(np.int64)

    quantised = replace(
        layer,
        weights=integers(layer.weights * new_scale / scale),
        biases=integers(layer.biases * new_scale) + divisor // 2,  # which rounds to the nearest
        divisor=divisor,
        ceiling=ceiling if layer.rectified or layer.per_channel else None,
        recurrent=None if layer.recurrent is None else integers(layer.recurrent),
    )
    return quantised, new_scale


def _fits(values: np.ndarray, largest: float) -> bool:
    return bool(np.all(values == np.rint(values)) and np.abs(values).max() <= largest)
