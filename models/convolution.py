"""Synapses that share their weights. A dense layer is the case of one pixel and a kernel of one."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from brian2 import Group, Synapses, linked_var

Part = Literal["input", "output", "weight"]


@dataclass(frozen=True)
class Geometry:
    """Elements lie in the order of these shapes. The borders are padded with silent inputs."""

    inputs: tuple[int, int, int]  # height, width, channels
    channels: int
    kernel: int = 1
    stride: int = 1

    @classmethod
    def dense(cls, inputs: int, outputs: int) -> "Geometry":
        return cls((1, 1, inputs), outputs)

    @property
    def padding(self) -> int:
        return self.kernel // 2

    @property
    def outputs(self) -> tuple[int, int, int]:
        height, width = ((side + 2 * self.padding - self.kernel) // self.stride + 1 for side in self.inputs[:2])
        return height, width, self.channels

    @property
    def weights(self) -> tuple[int, int, int, int]:
        return self.kernel, self.kernel, self.inputs[2], self.channels

    @property
    def fan_in(self) -> int:
        return math.prod(self.weights[:3])


def convolution(
    geometry: Geometry, groups: dict[Part, Group], pre: Part, post: Part, link: str, model: str, **options: Any
) -> Synapses:
    """A synapse wherever an input meets an output through a weight. The output is one of its ends.

    The ends are two of these three groups, and the third one's variable `link` is a linked variable of `model`.
    The attribute `convolution` lets an engine compute the sums without listing the synapses.
    """
    (third,) = groups.keys() - {pre, post}
    synapses = Synapses(groups[pre], groups[post], f"{model}\nthird : integer (constant)", **options)
    index = {pre: "_presynaptic_idx", post: "_postsynaptic_idx", third: "third"}
    synapses.add_attribute("convolution")
    synapses.convolution = geometry, (index["input"], index["output"], index["weight"])

    _connect(synapses, geometry, pre if post == "output" else post, "j" if post == "output" else "i")
    setattr(synapses, link, linked_var(groups[third], link, index="third"))
    return synapses


def _connect(synapses: Synapses, geometry: Geometry, far_part: Part, output: str) -> None:
    """Each output, whose index is `output`, goes through the taps of its kernel and skips those beyond the border."""
    (height, width, depth), (_, columns, channels) = geometry.inputs, geometry.outputs
    kernel, stride, padding = geometry.kernel, geometry.stride, geometry.padding
    top = f"({output} // {columns * channels} * {stride} - {padding})"
    left = f"({output} // {channels} % {columns} * {stride} - {padding})"
    y, x = f"({top} + tap // {kernel * depth})", f"({left} + tap // {depth} % {kernel})"
    inside = f"{y} >= 0 and {y} < {height} and {x} >= 0 and {x} < {width}"
    input_of_tap = f"({y} * {width} + {x}) * {depth} + tap % {depth}"
    weight_of_tap = f"tap * {channels} + {output} % {channels}"

    far = "j" if output == "i" else "i"
    if far_part == "weight":
        far_end, third, tap = weight_of_tap, input_of_tap, f"({far} // {channels})"
    else:
        row, column = f"({far} // {width * depth} - {top})", f"({far} // {depth} % {width} - {left})"
        far_end, third = input_of_tap, weight_of_tap
        tap = f"(({row} * {kernel} + {column}) * {depth} + {far} % {depth})"
    synapses.connect(**{far: f"{far_end} for tap in range({geometry.fan_in}) if {inside}"}, skip_if_invalid=True)
    synapses.third = third.replace("tap", tap)
