"""Engines run a Brian2 network. They know no paper."""

from respike.engines.engine import Engine
from respike.engines.simulation import Simulation
from respike.engines.stream import Stream

__all__ = ["Engine", "Simulation", "Stream"]
