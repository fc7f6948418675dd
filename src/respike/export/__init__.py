"""Trained networks as NIR graphs. The graph is read from the Brian2 equations, so no paper is known here."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from brian2 import Network

__all__ = ["Trained"]


@dataclass(frozen=True)
class Trained:
    """A network after its training, as `Engine.build` and `Simulation.run` would take it.

    Parameters
    ----------
    wiring
        The function that makes the Brian2 network.
    structure
        Its arguments.
    values
        The learned weights and the other variables to set, by names such as ``"synapses.w"``, as Brian2 quantities
        or in SI units.
    input
        The name of a stream, or of a group whose spikes the graph is given.
    output
        The name of a group, for its spikes, or of a variable such as ``"readout.y"``.
    """

    wiring: Callable[..., Network]
    structure: tuple[Hashable, ...]
    values: Mapping[str, Any]
    input: str
    output: str
