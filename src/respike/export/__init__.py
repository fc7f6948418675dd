"""Trained networks as NIR graphs. The graph is read from the Brian2 equations, so no paper is known here."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from brian2 import Network

__all__ = ["Trained"]


@dataclass(frozen=True)
class Trained:
    """A network after its training, as `Engine.build` and `Simulation.run` would take it."""

    wiring: Callable[..., Network]
    structure: tuple[Hashable, ...]
    values: Mapping[str, Any]
    input: str  # a stream, or a group whose spikes the graph is given
    output: str  # a group, for its spikes, or a variable such as `readout.y`
