"""A trained network from an ONNX file: one chain of the layers that `own_layers.py` knows."""

import importlib.util
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from respike.errors import InputError
from respike.experiments.mesquida2018.networks.onnx_chain import Chain, Node, first_line
from respike.experiments.mesquida2018.networks.own_layers import numbers, spelt
from respike.models.mesquida2018.layers import Layer, Shape
from respike.system.console import notice

_OTHER_FORMATS = {
    **dict.fromkeys((".pt", ".pth", ".ckpt", ".safetensors"), "torch.onnx.export(model, (sample,), 'model.onnx')"),
    **dict.fromkeys((".h5", ".hdf5", ".keras"), "model.export('model.onnx', format='onnx')"),
}
_LARGEST_BATCH = 2**27  # values in the batch for which a file was exported


@dataclass(frozen=True, eq=False)
class Imported:
    """The layers of a file. `places` has, for each of their inputs, its place in a flat sample of `shape`."""

    path: Path
    shape: Shape
    places: np.ndarray
    layers: list[Layer]
    order: np.ndarray  # our place for each output of the file

    def arranged(self, samples: Any, what: str) -> tuple[np.ndarray, None]:
        x = numbers(samples, f"the {what}")
        _sample_shape(self.path, self.shape, x, what)
        return x.reshape(len(x), -1)[:, self.places], None


def read(path: Path, samples: Any) -> Imported:
    """The samples give any length that the file leaves open."""
    model = _load(path)
    graph, stored = model.graph, {tensor.name for tensor in model.graph.initializer}
    inputs = [value for value in graph.input if value.name not in stored]
    if len(inputs) != 1 or len(graph.output) != 1:
        raise InputError(f"{path} has {len(inputs)} inputs and {len(graph.output)} outputs, and needs one of each")
    batch, *declared = [side.dim_value for side in inputs[0].type.tensor_type.shape.dim] or [0]  # 0 where it is open
    shape = _sample_shape(path, tuple(declared), numbers(samples, "the inputs"), "inputs")
    if not 0 <= batch * prod(shape) <= _LARGEST_BATCH:
        raise InputError(f"{path} is for batches of {batch:,} samples; export it for one")
    try:
        chain = Chain(model, inputs[0].name, batch or 1, shape)
        for number, node in enumerate(graph.node, start=1):
            chain.follow(Node(node, number))
        stack, places, order = chain.finish(graph.output[0].name)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if chain.left_out:
        notice(f"{path.name} ends in {chain.left_out}, which is left out. The outputs are the values before it.")
    return Imported(path, shape, places, stack.layers, order)


def _load(path: Path) -> Any:
    if remedy := _OTHER_FORMATS.get(path.suffix.lower()):
        raise InputError(f"{path} is not an ONNX file; load the network in its framework, and call {remedy}")
    if not path.is_file():
        raise InputError(f"{path} is no file; the network must be the path of an ONNX file, or a list of layers")
    if not importlib.util.find_spec("onnx"):
        raise InputError(f"{path} needs the package onnx; install it with `pip install onnx`, or as the extra [onnx]")
    import onnx

    try:
        model = onnx.load(path, format="protobuf")  # with the weights that lie in a file beside it
    except Exception as error:  # protobuf and ONNX have several errors of their own
        raise InputError(f"{path} cannot be read as an ONNX file: {first_line(error)}") from None
    if not model.graph.node or not model.opset_import:
        raise InputError(f"{path} holds no whole ONNX network")
    return model


def _sample_shape(path: Path, declared: Shape, x: np.ndarray, what: str) -> Shape:
    """The file's shape of a sample, with its open lengths filled in. Samples may lack its axes of length 1."""
    given = x.shape[1:]
    if len(declared) == 1 and given and declared[0] in (0, prod(given)):
        return (prod(given),)
    for axes in (range(len(declared)), [axis for axis, side in enumerate(declared) if side != 1]):
        if given and len(axes) == len(given):
            lengths = dict(zip(axes, given, strict=True))
            if all(declared[axis] in (0, length) for axis, length in lengths.items()):
                return tuple(lengths.get(axis, 1) for axis in range(len(declared)))
    wanted = " x ".join(["samples", *(str(side or "any") for side in declared)])
    raise InputError(f"{path} takes {wanted}, but the {what} are {spelt(x.shape)}")
