"""The quantisation of section 5.3.2: scales from the monitored ranges, and a forward pass that knows the rounding."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from respike.experiments.mesquida2018.rnn.cells import Parameters, State, unrolled
from respike.experiments.training import straight_through
from respike.models.mesquida2018.spiking_rnn import IntegerRNN, Layer

_RANGE = 99.9  # the percentile that fills a range; larger values saturate


@dataclass(frozen=True)
class _Scale:
    before: float  # what one tick of an input interval is worth
    after: float  # and one of an output interval
    divisor: int
    bias_step: int  # in units of the potential
    offset: int  # ticks that stand for an output of zero


class Quantiser:
    """Maps a float ReLU network to integers. Its scales stay fixed while the network is trained again."""

    def __init__(
        self, parameters: Parameters, counts: np.ndarray, outputs: Sequence[np.ndarray], weight_bits: int, bits: int
    ) -> None:
        """`outputs` are those of each layer of the float network, for the training frames `counts`."""
        self._bits, self._high, self._top = bits, 2**bits - 1, 2 ** (weight_bits - 1) - 1
        middle = 2 ** (bits - 1)
        steps = [_range(values) / self._high for values in outputs[:-1]] + [_range(outputs[-1]) / middle]

        # W and U charge one neuron and so share a scale. Longer input intervals let W fit into the range of U.
        wanted = _range(parameters[0]["W"]) / steps[0] / _range(parameters[0]["U"])
        self._gain = max(round(min(wanted, self._high / _range(counts))), 1)
        self._scales = []
        for layer, before, after in zip(parameters, [1 / self._gain, *steps], steps, strict=False):
            largest = max(_range(layer["W"]) * before / after, _range(layer["U"]) if "U" in layer else 0)
            divisor = int(np.clip(round(self._top / largest), 1, self._top * self._high))
            bias_step = int(np.abs(layer["b"]).max() * divisor / after / self._top) + 1
            self._scales.append(_Scale(before, after, divisor, bias_step, 0 if "U" in layer else middle))

    def network(self, parameters: Parameters) -> IntegerRNN:
        """The integer network, without the noise class."""
        layers = []
        for layer, scale in zip(jax.device_get(parameters), self._scales, strict=True):
            whole = {name: array.astype(np.int64) for name, array in self._scaled(layer, scale, np.rint).items()}
            if "U" in whole:
                layers.append(Layer(whole["W"].T, whole["U"].T, whole["b"], scale.divisor))
            else:
                layers.append(Layer(whole["W"].T[:-1], None, whole["b"][:-1], scale.divisor))
        return IntegerRNN(self._gain, tuple(layers), self._bits)

    def logits(self, parameters: Parameters, counts: jax.Array, begins: jax.Array, round_weights: bool) -> jax.Array:
        """By row, frame and class, with the recurrent outputs rounded as in the integer network."""
        rounded = partial(straight_through, jnp.rint) if round_weights else lambda array: array
        *layers, classifier = (self._scaled(*pair, rounded) for pair in zip(parameters, self._scales, strict=True))
        values = jnp.minimum(counts.swapaxes(0, 1).astype(jnp.float32) * self._gain, self._high)
        for layer, scale in zip(layers, self._scales, strict=False):
            step, rest = partial(self._step, layer["U"], scale.divisor), jnp.zeros((len(counts), len(layer["U"])))
            values = unrolled(step, (rest,), values @ layer["W"] + layer["b"], begins.T)
        last = self._scales[-1]
        return ((values @ classifier["W"] + classifier["b"]) * (last.after / last.divisor)).swapaxes(0, 1)

    def _step(self, U: jax.Array, divisor: int, state: State, drive: jax.Array) -> State:
        # The half keeps an exact multiple of the divisor clear of the rounding error of floats.
        quotient = (drive + state[0] @ U + 0.5) / divisor
        return (straight_through(jnp.floor, quotient.clip(0, self._high)),)

    def _scaled(self, layer: dict[str, Any], scale: _Scale, rounded: Callable[[Any], Any]) -> dict[str, Any]:
        factors = {"W": scale.before / scale.after, "U": 1, "b": 1 / scale.after / scale.bias_step}
        scaled = {
            name: rounded((array * (factors[name] * scale.divisor)).clip(-self._top - 1, self._top))
            for name, array in layer.items()
        }
        # Half a divisor turns the circuit's rounding down into rounding to the nearest.
        return scaled | {"b": scaled["b"] * scale.bias_step + scale.offset * scale.divisor + scale.divisor // 2}


def _range(values: np.ndarray) -> float:
    sizes = np.abs(np.asarray(values))
    return float(np.percentile(sizes[sizes > 0], _RANGE)) if sizes.any() else 1.0
