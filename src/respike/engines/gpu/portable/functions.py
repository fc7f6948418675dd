"""The functions that a plan calls beyond Brian2's own. templates/functions.h has them in C++."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from brian2 import Function

WORD = 62  # steps that one integer of an event's history holds


def _pushed(word: Any, bit: Any) -> Any:
    return (np.int64(word) << 1 | bit) & (2**WORD - 1)


def _bit(word: Any, place: Any) -> Any:
    return (place >= 0) & np.int64(word) >> np.clip(place, 0, WORD)


def _uniform(key: Any, count: Any) -> Any:
    """The number `count` of the SplitMix64 sequence that starts at `key` (Steele et al. 2014)."""
    state = np.uint64(key) + np.uint64(count) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        state = (state ^ state >> np.uint64(shift)) * np.uint64(factor)
    return ((state ^ state >> np.uint64(31)) >> np.uint64(11)) / 2**53


def _function(python: Callable[..., Any] | None, arguments: int, returns: str) -> Function:
    function = Function(python, arg_units=[1] * arguments, return_unit=1, return_type=returns)
    function.implementations.add_implementation("numpy", python)
    for target in ("cpp", "genn", "cuda"):  # Brian2GeNN asks for the first as well
        function.implementations.add_implementation(target, code=None)
    return function


def functions(streams: Iterable[str]) -> dict[str, Function]:
    """By name. A stream can be read only by compiled code."""
    return {
        "aux_if": _function(np.where, 3, "highest"),
        "aux_pushed": _function(_pushed, 2, "integer"),
        "aux_bit": _function(_bit, 2, "integer"),
        "aux_uniform": _function(_uniform, 2, "float"),
        **{f"aux_stream_{name}": _function(None, 2, "float") for name in streams},
    }
