"""Sums over synapses, as matrix products, convolutions and their transposes.

A *role* is the name of the array by which a statement indexes a variable. Arrays have the batch's axes in front, and
any axis of length one is broadcast.
"""

import functools
import math
import operator
from collections.abc import Mapping
from typing import Any

import brian2
import jax
import jax.numpy as jnp
import numpy as np

from respike.engines.jax.capture import Unsupported
from respike.engines.jax.outer_products import outer_products

OWN, PRE, POST = "_idx", "_presynaptic_idx", "_postsynaptic_idx"

Factors = Mapping[str, jax.Array]  # by role

_LARGEST_PADDING = 32  # entries of a matrix for each synapse in it; a sparser one is cheaper as a list


class Connection:
    """Any synapses, as lists of their two ends. The elements of a group are the case with no ends."""

    def __init__(self, name: str, sizes: Mapping[str, int], ends: Mapping[str, np.ndarray]) -> None:
        self.name, self.sizes, self._ends = name, sizes, ends

    def each(self, role: str, array: jax.Array) -> jax.Array:
        """The value that each synapse sees."""
        return array if role == OWN or array.shape[-1] == 1 else array[..., self._ends[role]]

    def total(self, factors: Factors, to: str, over_batch: bool) -> jax.Array:
        """The product of factors of other roles than `to`, summed over the synapses at each element of `to`."""
        source = PRE if to == POST else POST
        if to != OWN and len(factors) == 2 and self.sizes[PRE] * self.sizes[POST] <= _LARGEST_PADDING * self.sizes[OWN]:
            own = self._full(OWN, factors[OWN])
            matrix = jnp.zeros((*own.shape[:-1], self.sizes[source], self.sizes[to]), own.dtype)
            matrix = matrix.at[..., self._ends[source], self._ends[to]].add(own)
            result = jnp.einsum("...i,...ij->...j", self._full(source, factors[source]), matrix)
        else:
            result = functools.reduce(operator.mul, (self.each(role, array) for role, array in factors.items()))
            if to != OWN:
                zeros = jnp.zeros((*result.shape[:-1], self.sizes[to]), result.dtype)
                result = zeros.at[..., self._ends[to]].add(self._full(OWN, result))
        return _sum_over_batch(result) if over_batch else result

    def _full(self, role: str, array: jax.Array) -> jax.Array:
        return jnp.broadcast_to(array, (*array.shape[:-1], self.sizes[role]))


class OneToOne(Connection):
    def each(self, role: str, array: jax.Array) -> jax.Array:
        return array

    def total(self, factors: Factors, to: str, over_batch: bool) -> jax.Array:
        result = functools.reduce(operator.mul, factors.values())
        return _sum_over_batch(result) if over_batch else result


class Matrix(Connection):
    """Every input with every output, through weights that lie row by row. `roles` names these three."""

    def __init__(self, name: str, roles: tuple[str, str, str], inputs: int, outputs: int) -> None:
        super().__init__(name, dict(zip(roles, (inputs, outputs, inputs * outputs), strict=True)), {})
        self._input, self._output, self._weight = roles

    def each(self, role: str, array: jax.Array) -> jax.Array:
        if self._weight != OWN:
            raise Unsupported(f"a statement of {self.name} that is no sum of products of its ends and its weights")
        if role == OWN or array.shape[-1] == 1:
            return array
        if role == self._input:
            return jnp.repeat(array, self.sizes[self._output], axis=-1)
        return jnp.tile(array, self.sizes[self._input])

    def total(self, factors: Factors, to: str, over_batch: bool) -> jax.Array:
        any_factor = next(iter(factors.values()))
        one = jnp.ones((1,) * any_factor.ndim, any_factor.dtype)
        inputs, outputs = (self._full(role, factors.get(role, one)) for role in (self._input, self._output))
        if to == self._weight:
            return self._correlate(inputs, outputs, over_batch)
        weights = factors.get(self._weight, one)
        result = self._forward(inputs, weights) if to == self._output else self._backward(outputs, weights)
        return _sum_over_batch(result) if over_batch else result

    def _forward(self, inputs: jax.Array, weights: jax.Array) -> jax.Array:
        return self._product("...i,...ij->...j", inputs, weights)

    def _backward(self, outputs: jax.Array, weights: jax.Array) -> jax.Array:
        return self._product("...j,...ij->...i", outputs, weights)

    def _product(self, pattern: str, vector: jax.Array, weights: jax.Array) -> jax.Array:
        if weights.shape[-1] == 1:
            return vector.sum(-1, keepdims=True) * weights
        matrix = weights.reshape(*weights.shape[:-1], self.sizes[self._input], self.sizes[self._output])
        return jnp.einsum(pattern, vector, matrix)

    def _correlate(self, inputs: jax.Array, outputs: jax.Array, over_batch: bool) -> jax.Array:
        if not over_batch:
            products = inputs[..., :, None] * outputs[..., None, :]
            return products.reshape(*products.shape[:-2], -1)
        rows, columns = _flat(inputs, outputs)
        return outer_products(rows, columns).reshape(*(1,) * (inputs.ndim - 1), -1)


class Convolution(Matrix):
    """Images as height, width and channels, through kernels as height, width, input and output channels."""

    def __init__(self, name: str, roles: tuple[str, str, str], shape: Any) -> None:
        super().__init__(name, roles, math.prod(shape.inputs), math.prod(shape.outputs))
        self.sizes = {**self.sizes, self._weight: math.prod(shape.weights)}
        self._shape = shape

    def _convolve(self, images: jax.Array, kernels: jax.Array) -> jax.Array:
        stride, padding = self._shape.stride, self._shape.padding
        layout = "NHWC", "HWIO", "NHWC"
        return jax.lax.conv_general_dilated(
            images, kernels, (stride, stride), [(padding, padding)] * 2, dimension_numbers=layout
        )

    def _kernels(self, weights: jax.Array) -> jax.Array:
        if math.prod(weights.shape[:-1]) > 1:
            raise Unsupported(f"the convolution {self.name} with other weights in each copy of a batch")
        return self._full(self._weight, weights).reshape(self._shape.weights)

    def _forward(self, inputs: jax.Array, weights: jax.Array) -> jax.Array:
        images = inputs.reshape(-1, *self._shape.inputs)
        if weights.shape[-1] > 1:
            return self._convolve(images, self._kernels(weights)).reshape(*inputs.shape[:-1], -1)
        # With equal weights every output channel gets the same sum.
        sums = self._convolve(images.sum(-1, keepdims=True), jnp.ones((*self._shape.weights[:2], 1, 1), images.dtype))
        return jnp.repeat(sums, self._shape.outputs[-1], axis=-1).reshape(*inputs.shape[:-1], -1) * weights

    def _backward(self, outputs: jax.Array, weights: jax.Array) -> jax.Array:
        maps, kernels = outputs.reshape(-1, *self._shape.outputs), self._kernels(weights)
        like = jax.ShapeDtypeStruct((len(maps), *self._shape.inputs), maps.dtype)
        (images,) = jax.linear_transpose(lambda images: self._convolve(images, kernels), like)(maps)
        return images.reshape(*outputs.shape[:-1], -1)

    def _correlate(self, inputs: jax.Array, outputs: jax.Array, over_batch: bool) -> jax.Array:
        rows, columns = _flat(inputs, outputs)
        if len(rows) > 1 and not over_batch:
            raise Unsupported(f"the convolution {self.name} with other weights in each copy of a batch")
        # XLA's own transpose of a convolution is thirty times slower on a processor than this product.
        patches = self._patches(rows.reshape(-1, *self._shape.inputs))
        kernels = patches.reshape(-1, patches.shape[-1]).T @ columns.reshape(-1, self._shape.outputs[-1])
        return kernels.reshape(*(1,) * (inputs.ndim - 1), -1)

    def _patches(self, images: jax.Array) -> jax.Array:
        """At each output pixel, the inputs under the kernel."""
        stride, padding = self._shape.stride, self._shape.padding
        patches = jnp.pad(images, [(0, 0), (padding, padding), (padding, padding), (0, 0)])
        for axis in (2, 1):
            span, taps = (self._shape.outputs[axis - 1] - 1) * stride + 1, range(self._shape.weights[axis - 1])
            patches = jnp.concatenate([jax.lax.slice_in_dim(patches, t, t + span, stride, axis) for t in taps], -1)
        return patches


def connection(group: Any) -> Connection:
    """The cheapest form of a group's wiring.

    Synapses that share weights declare it in an attribute `convolution`, as `respike.models.convolution` does.
    """
    if not isinstance(group, brian2.Synapses):
        return Connection(group.name, {OWN: len(group)}, {})
    if hasattr(group, "convolution"):
        shape, roles = group.convolution
        if shape.inputs[:2] == shape.weights[:2] == shape.outputs[:2] == (1, 1):
            return Matrix(group.name, roles, *shape.weights[2:])
        return Convolution(group.name, roles, shape)
    pre, post = (np.asarray(group.variables[end].get_value()) for end in ("_synaptic_pre", "_synaptic_post"))
    inputs, outputs = (len(getattr(end, "source", end)) for end in (group.source, group.target))  # a subgroup's parent
    sizes, order = {OWN: len(pre), PRE: inputs, POST: outputs}, np.arange(len(pre))
    if len(pre) == inputs * outputs and np.array_equal(pre * outputs + post, order):
        return Matrix(group.name, (PRE, POST, OWN), inputs, outputs)
    is_one_to_one = len(pre) == inputs == outputs and np.array_equal(pre, order) and np.array_equal(post, order)
    return (OneToOne if is_one_to_one else Connection)(group.name, sizes, {PRE: pre, POST: post})


def _sum_over_batch(array: jax.Array) -> jax.Array:
    return array.sum(range(array.ndim - 1), keepdims=True)


def _flat(*arrays: jax.Array) -> list[jax.Array]:
    """A row for each copy."""
    batch = jnp.broadcast_shapes(*(array.shape[:-1] for array in arrays))
    return [jnp.broadcast_to(array, (*batch, array.shape[-1])).reshape(-1, array.shape[-1]) for array in arrays]
