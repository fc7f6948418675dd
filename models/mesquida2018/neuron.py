"""Keeps the names that earlier releases offered here. To change the neuron, edit `equations.py`."""

from respike.models.mesquida2018.equations import (
    INTEGRATION,
    NEGATIVE_RESET,
    NEGATIVE_THRESHOLD,
    NEURON,
    RESET,
    STIMULUS,
    SYNAPSE,
    THRESHOLD,
    TICK,
)
from respike.models.mesquida2018.network import pathway, wiring

__all__ = [
    "INTEGRATION",
    "NEGATIVE_RESET",
    "NEGATIVE_THRESHOLD",
    "NEURON",
    "RESET",
    "STIMULUS",
    "SYNAPSE",
    "THRESHOLD",
    "TICK",
    "pathway",
    "wiring",
]
