"""The change of a matrix of weights: outer products, summed over a batch.

Where learning is triggered by events, few outputs of a sample ask for a change in a step. XLA has no quick sparse
product on a processor, so `outer_products.cpp` supplies one. Without a C++ compiler, the dense product does all.
"""

import ctypes
import functools
import shlex
import shutil
from pathlib import Path

import jax
import jax.numpy as jnp
import jaxlib

from respike.engines import builds
from respike.errors import InputError

_SOURCE = Path(__file__).with_suffix(".cpp")
_TARGET = "respike_outer_products"
_SMALLEST = 10_000  # weights; below this the call costs more than it saves
_DENSEST = 0.2  # the share of outputs that are not zero, up to which the sparse product is the quicker one


def outer_products(inputs: jax.Array, outputs: jax.Array) -> jax.Array:
    """`inputs.T @ outputs`, of two matrices with a row for each sample."""
    is_single = inputs.dtype == outputs.dtype == jnp.float32
    if not is_single or inputs.shape[1] * outputs.shape[1] < _SMALLEST or not _register_kernel():
        return _dense(inputs, outputs)
    return jax.lax.platform_dependent(inputs, outputs, cpu=_by_density, default=_dense)


def _by_density(inputs: jax.Array, outputs: jax.Array) -> jax.Array:
    sparse = jax.ffi.ffi_call(_TARGET, jax.ShapeDtypeStruct((inputs.shape[1], outputs.shape[1]), jnp.float32))
    is_sparse = (outputs != 0).sum(dtype=jnp.float32) <= _DENSEST * outputs.size
    return jax.lax.cond(is_sparse, sparse, _dense, inputs, outputs)


def _dense(inputs: jax.Array, outputs: jax.Array) -> jax.Array:
    """XLA would fold the transposition into the product, which then takes twice as long on a processor."""
    return jax.lax.optimization_barrier(inputs.T) @ outputs


@functools.cache
def _register_kernel() -> bool:
    """Compile the kernel, once on a computer, and make it known to XLA. Returns whether that could be done."""
    flags = ["-std=c++17", "-O3", "-march=native", "-shared", "-fPIC", f"-I{jax.ffi.include_dir()}"]
    try:
        with builds.scratch() as project:
            shutil.copy(_SOURCE, project)
            command = f"{builds.compiler()} {shlex.join([*flags, _SOURCE.name])} -o kernel.so"
            folder = builds.compiled(project, [command], tools=jaxlib.__version__, product="kernel.so")
        kernel = ctypes.CDLL(str(folder / "kernel.so")).outer_products
    except (InputError, OSError):
        return False
    jax.ffi.register_ffi_target(_TARGET, jax.ffi.pycapsule(kernel), platform="cpu")
    return True
