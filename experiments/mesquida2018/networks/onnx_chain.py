"""The nodes of an ONNX graph, turned one by one into the layers that `own_layers.py` knows.

Exporters also write nodes that only rearrange values, or compute shapes. Those are run here on the numbers of the
values' places, so that each layer learns in which order its inputs come.
"""

from collections.abc import Sequence
from math import ceil, prod
from typing import Any

import numpy as np

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import MOST_NEURONS
from respike.experiments.mesquida2018.networks.own_layers import Stack, spelt
from respike.models.mesquida2018.layers import Pair, Shape

_REARRANGING = ("Flatten", "Identity", "Reshape", "Squeeze", "Transpose", "Unsqueeze")
_ARITHMETIC = ("Add", "Div", "Mul", "Sub")
_ON_CONSTANTS = (
    *_REARRANGING,
    *_ARITHMETIC,
    "Cast",
    "Concat",
    "Constant",
    "ConstantOfShape",
    "Gather",
    "Shape",
    "Slice",
    "Sqrt",
)
_ORDER_KEEPING = ("LogSoftmax", "Sigmoid", "Softmax")  # at the end, they leave the largest output the largest
_FLOAT_TYPES = (1, 10, 11, 16)  # ONNX's numbers for single, half, double and bfloat16


def first_line(error: Exception) -> str:
    return (str(error).strip() or type(error).__name__).splitlines()[0]


class Node:
    def __init__(self, proto: Any, number: int) -> None:
        from onnx.helper import get_attribute_value

        self.proto = proto
        self.kind = proto.op_type if proto.domain in ("", "ai.onnx") else f"{proto.domain}.{proto.op_type}"
        self.name = f"node {number} ({self.kind}{f' {proto.name!r}' if proto.name else ''})"
        self._options = {attribute.name: attribute for attribute in proto.attribute}
        self._value = get_attribute_value

    def option(self, name: str, default: Any = None) -> Any:
        return self._value(self._options[name]) if name in self._options else default

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.name} {cause}, and cannot be converted")


class Chain:
    """Follows the values from the input through the nodes.

    `_places` has the shape of the file's tensor without its batch. Each entry is that value's place in the flat output
    of the last layer, channels first. Arithmetic with constants waits in `_scale` and `_offset`, by those places.
    """

    _places: np.ndarray
    _scale: np.ndarray
    _offset: np.ndarray

    def __init__(self, model: Any, tensor: str, batch: int, shape: Shape) -> None:
        from onnx.numpy_helper import to_array

        self._opsets = {
            "": max((entry.version for entry in model.opset_import if entry.domain in ("", "ai.onnx")), default=1)
        }
        try:
            self._constants = {stored.name: to_array(stored) for stored in model.graph.initializer}
        except (ValueError, TypeError, KeyError) as error:
            raise InputError(f"its weights are damaged: {first_line(error)}") from None
        self._tensor, self._batch = tensor, batch
        self._shapes = {tensor: (batch, *shape)}  # of every tensor that depends on the input
        self._stack: Stack | None = None  # until the first layer shows how the input is meant
        self._input_places = np.arange(prod(shape))
        self._padding = np.zeros((0, 2), dtype=int)  # that a Pad node has left for the next one
        self.left_out = ""
        self._restart(shape)

    def follow(self, node: Node) -> None:
        try:
            self._follow(node)
        except InputError:
            raise
        except Exception as error:  # ONNX's evaluator and NumPy say in many ways that operands do not fit
            raise InputError(f"{node.name} does not fit its inputs: {first_line(error)}") from None

    def finish(self, tensor: str) -> tuple[Stack, np.ndarray, np.ndarray]:
        """The layers, the place in a sample of each of their inputs, and our place for each output of the file."""
        if tensor != self._tensor or self._padding.any():
            raise InputError("its output is not the end of one chain of layers")
        stack = self._settled("the output")
        return stack, self._input_places, stack.order[self._places.ravel()]

    def _follow(self, node: Node) -> None:
        names, output = node.proto.input, node.proto.output[0]
        varying = [name for name in names if name and name not in self._constants]
        if node.kind == "Shape" and varying:
            self._constants[output] = self._evaluated(node, np.broadcast_to(0, self._shapes[varying[0]]))
            return
        if not varying and node.kind in _ON_CONSTANTS:
            if node.kind == "ConstantOfShape" and prod(self._constants[names[0]].tolist()) > MOST_NEURONS:
                raise node.refusal("makes too large an array")
            self._constants[output] = self._evaluated(node)
            return
        step = getattr(self, f"_on_{node.kind}", None)
        if not step and node.kind not in (*_REARRANGING, *_ARITHMETIC, *_ORDER_KEEPING):
            if node.kind == "RNN":
                raise InputError(f"{node.name} cannot be read from a file; give it in a list, as the kind 'recurrent'")
            raise InputError(f"{node.name} cannot be converted, as spiking units compute only sums, maxima and ReLU")
        if varying != [self._tensor] or (names[0] != self._tensor and node.kind not in ("Add", "Mul", "Sub")):
            raise node.refusal("does not take the output of the node before it and constants, as in a skip connection")
        if self.left_out and node.kind not in _REARRANGING:
            raise InputError(f"{self.left_out} can only be the last layer, but {node.name} follows it")
        if self._padding.any() and node.kind not in ("Conv", "AveragePool"):
            raise node.refusal("follows a Pad")
        operands = [self._constants.get(name) for name in names[1:]]
        if node.kind in _REARRANGING:
            self._rearrange(node)
        elif node.kind in _ARITHMETIC:
            self._calculate(node)
        elif step:
            step(node, *operands)
        elif self._places.ndim == 1 and node.option("axis", 1) in (1, -1):
            self.left_out = node.kind
        else:
            raise node.refusal("does not take one row of outputs for each sample")
        self._tensor, self._shapes[output] = output, (self._batch, *self._places.shape)

    def _evaluated(self, node: Node, values: np.ndarray | None = None) -> np.ndarray:
        """The node's output by ONNX's own definition, with `values` for the input that is no constant."""
        from onnx.helper import make_empty_tensor_value_info as described
        from onnx.helper import make_graph
        from onnx.reference import ReferenceEvaluator

        given = {name: self._constants.get(name, values) for name in node.proto.input if name}
        graph = make_graph([node.proto], "node", list(map(described, given)), [described(node.proto.output[0])])
        return np.asarray(ReferenceEvaluator(graph, opsets=self._opsets).run(None, given)[0])  # type: ignore[index, unused-ignore]

    def _rearrange(self, node: Node) -> None:
        places = self._evaluated(node, np.broadcast_to(self._places, (self._batch, *self._places.shape)))
        if places.ndim < 2 or len(places) != self._batch or (places != places[0]).any():
            raise node.refusal("does not keep the samples along the first axis")
        self._places = places[0]

    def _calculate(self, node: Node) -> None:
        (constant,) = (self._constants[name] for name in node.proto.input if name in self._constants)
        constant = np.broadcast_to(constant.astype(float), (1, *self._places.shape))[0]
        match node.kind, node.proto.input[0] == self._tensor:
            case "Add", _:
                self._transform(1, constant)
            case "Sub", True:
                self._transform(1, -constant)
            case "Sub", False:
                self._transform(-1, constant)
            case "Mul", _:
                self._transform(constant, 0)
            case _:
                if not constant.all():
                    raise node.refusal("divides by 0")
                self._transform(1 / constant, 0)

    def _transform(self, scale: Any, offset: Any) -> None:
        self._scale[self._places] *= scale
        self._offset[self._places] = self._offset[self._places] * scale + offset

    def _on_BatchNormalization(self, node: Node, *statistics: Any) -> None:
        if node.option("training_mode", 0):
            raise node.refusal("is in training mode; export the network after model.eval()")
        along_channels = (-1, *[1] * (self._places.ndim - 1))
        weights, biases, mean, variance = (array.astype(float).reshape(along_channels) for array in statistics)
        scale = weights / np.sqrt(variance + node.option("epsilon", 1e-5))
        self._transform(scale, biases - mean * scale)

    def _on_Dropout(self, node: Node, ratio: Any = None, training: Any = None) -> None:
        """Outside training, it passes its input on."""
        if training:
            raise node.refusal("is in training mode; export the network after model.eval()")

    def _on_Cast(self, node: Node) -> None:
        if node.option("to") not in _FLOAT_TYPES:
            raise node.refusal("rounds its input")

    def _on_Relu(self, node: Node) -> None:
        self._settled(node.name).add({"kind": "relu", "name": node.name})

    def _on_Clip(self, node: Node, low: Any = None, high: Any = None) -> None:
        if node.option("min", low) != 0 or not ((high := node.option("max", high)) is None or high > 1e38):
            raise node.refusal("has other bounds than a ReLU")
        self._on_Relu(node)

    def _on_Gemm(self, node: Node, matrix: Any, biases: Any = None) -> None:
        if node.option("transA", 0) or self._places.ndim != 1:
            raise node.refusal("does not take one row of values for each sample; flatten them first")
        stack = self._settled(node.name)
        weights = node.option("alpha", 1) * (matrix if node.option("transB", 0) else matrix.T).astype(float)
        if weights.shape[1:] != self._places.shape:
            raise node.refusal(f"has weights of {spelt(matrix.shape)} for {self._places.size} values")
        if biases is not None:
            biases = node.option("beta", 1) * np.broadcast_to(biases.astype(float), (1, len(weights)))[0]
        stack.add(
            {"kind": "dense", "name": node.name, "weights": weights[:, np.argsort(self._places)], "biases": biases}
        )
        self._restart(stack.shape)

    _on_MatMul = _on_Gemm

    def _on_Conv(self, node: Node, kernels: Any, biases: Any = None) -> None:
        stack, sides = self._image(node)
        dilation = node.option("dilations", [1] * (kernels.ndim - 2))
        window = [(size - 1) * gap + 1 for size, gap in zip(kernels.shape[2:], dilation, strict=True)]
        layer = {
            "kind": "convolution",
            "weights": kernels.astype(float).reshape(*kernels.shape[:2], *_along(sides, kernels.shape[2:], 1)),
            "biases": None if biases is None else biases.astype(float),
            "dilation": _along(sides, dilation, 1),
            "groups": node.option("group", 1),
        }
        self._slide(node, stack, sides, layer, window, self._pads(node, window))

    def _on_MaxPool(self, node: Node) -> None:
        self._pool(node, "max_pooling", node.option("kernel_shape"))

    def _on_AveragePool(self, node: Node) -> None:
        self._pool(node, "average_pooling", node.option("kernel_shape"))

    def _on_GlobalMaxPool(self, node: Node) -> None:
        self._pool(node, "max_pooling", self._places.shape[1:])

    def _on_GlobalAveragePool(self, node: Node) -> None:
        self._pool(node, "average_pooling", self._places.shape[1:])

    def _on_ReduceMean(self, node: Node, axes: Any = None) -> None:
        """Over all places of each channel, it is a global pooling."""
        rank, given = self._places.ndim, node.option("axes", () if axes is None else axes)
        kept = sorted(set(range(rank)) - {axis % (rank + 1) - 1 for axis in given})
        if len(kept) != 1 or len(given) != rank - 1:
            raise node.refusal("is not over the whole of each channel")
        self._places = np.moveaxis(self._places, kept[0], 0)
        self._pool(node, "max_pooling" if node.kind == "ReduceMax" else "average_pooling", self._places.shape[1:])
        self._places = np.moveaxis(self._places, 0, kept[0]) if node.option("keepdims", 1) else self._places.ravel()

    _on_ReduceMax = _on_ReduceMean

    def _on_Pad(self, node: Node, pads: Any = None, value: Any = None, axes: Any = None) -> None:
        ends = np.reshape(node.option("pads", pads), (2, -1)).T
        is_zero = node.option("mode", b"constant") == b"constant" and not node.option("value", value)
        if ends.any() and (not is_zero or axes is not None or ends[:2].any() or ends.min() < 0):
            raise node.refusal("does something else than put zeros around each channel")
        self._padding = ends[2:]

    def _pool(self, node: Node, kind: str, window: Sequence[int]) -> None:
        stack, sides = self._image(node)
        pads = self._pads(node, window)
        counted = pads.copy() if node.option("count_include_pad", 0) else np.zeros_like(pads)
        if node.option("ceil_mode", 0):  # a last window may hang over the end, if it begins before the padding there
            strides = node.option("strides", [1] * len(window))
            for ends, length, size, stride in zip(pads, self._places.shape[1:], window, strides, strict=True):
                last = ceil((length + ends.sum() - size) / stride) * stride
                if last < length + ends[0]:
                    ends[1] = last + size - length - ends[0]
        if max(node.option("dilations", [1])) > 1:
            raise node.refusal("has gaps in its window")
        if kind == "average_pooling" and (pads != counted).any():
            raise node.refusal("leaves its padding out of the mean")
        self._slide(node, stack, sides, {"kind": kind, "size": _along(sides, window, 1)}, window, pads)

    def _pads(self, node: Node, window: Sequence[int]) -> np.ndarray:
        """A row for each side, with the padding before and after it."""
        mode, strides = node.option("auto_pad", b"NOTSET"), np.array(node.option("strides", [1] * len(window)))
        if not mode.startswith(b"SAME"):
            return np.reshape(node.option("pads", [0] * 2 * len(window)), (2, -1)).T
        total = np.maximum(np.array(window) - 1 - (np.array(self._places.shape[1:]) - 1) % strides, 0)
        ends = np.column_stack([total // 2, total - total // 2])
        return ends if mode == b"SAME_UPPER" else ends[:, ::-1]

    def _slide(
        self,
        node: Node,
        stack: Stack,
        sides: Sequence[int],
        layer: dict[str, Any],
        window: Sequence[int],
        pads: np.ndarray,
    ) -> None:
        """Add a convolution or a pooling."""
        if self._padding.any():
            pads, self._padding = pads + self._padding, self._padding[:0]
        stride = _along(sides, node.option("strides", [1] * len(window)), 1)
        stack.add(layer | {"name": node.name, "stride": stride, "padding": _along(sides, pads.tolist(), 0)})
        self._restart((stack.shape[2], *(stack.shape[side] for side in sorted(sides))))
        if sides == [1, 0]:
            self._places = self._places.swapaxes(1, 2)

    def _image(self, node: Node) -> tuple[Stack, Sequence[int]]:
        """The layers so far, and which of the height (0) and the width (1) each axis after the channels is."""
        if self._places.ndim not in (2, 3):
            raise node.refusal("takes neither signals nor images")
        stack = self._settled(node.name)
        if len(stack.shape) == 3 and np.array_equal(self._places.ravel(), np.arange(self._places.size)):
            for sides in ([1], [0], [0, 1]):
                if self._places.shape == (stack.shape[2], *(stack.shape[side] for side in sides)):
                    return stack, sides
            if 1 in stack.shape[:2] and self._places.shape == stack.shape[::-1] and node.kind != "Conv":
                return stack, [1, 0]  # a signal, stood on end for a 2-D pooling
        raise node.refusal("takes the values of the layer before it in another shape or order")

    def _settled(self, name: str) -> Stack:
        """The layers so far, with the arithmetic that was waiting."""
        if self._stack is None:
            places, shape = self._places, self._places.shape
            self._scale, self._offset = self._scale[places.ravel()], self._offset[places.ravel()]
            self._places = np.arange(places.size).reshape(shape)
            image = places[:, None] if places.ndim == 2 else places
            self._input_places = np.moveaxis(image, 0, -1) if image.ndim == 3 else places.ravel()
            self._stack = Stack(self._input_places.shape, channels_first=True)
        if (self._scale != 1).any() or self._offset.any():
            both = np.stack([self._scale, self._offset]).reshape(2, self._stack.shape[-1], -1)
            if len(self._stack.shape) == 3 and (both == both[..., :1]).all():
                both = both[..., 0]
            else:
                self._stack.add({"kind": "flatten", "name": name})
            weights, biases = both.reshape(2, -1)
            unit = {"mean": np.zeros_like(weights), "variance": np.ones_like(weights), "epsilon": 0}
            name = f"the scaling before {name}"
            self._stack.add({"kind": "batch_normalisation", "name": name, "weights": weights, "biases": biases, **unit})
            self._scale, self._offset = np.ones_like(self._scale), np.zeros_like(self._offset)
        return self._stack

    def _restart(self, shape: Shape) -> None:
        self._places = np.arange(prod(shape)).reshape(shape)
        self._scale, self._offset = np.ones(prod(shape)), np.zeros(prod(shape))


def _along(sides: Sequence[int], values: Sequence[Any], default: int) -> Pair:
    """The file's value for each axis, as one for the height and one for the width."""
    known = dict(zip(sides, values, strict=True))
    return known.get(0, default), known.get(1, default)
