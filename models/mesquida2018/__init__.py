"""Arithmetic with spikes: chapter 2 and Appendix B of Mesquida 2018 (HAL tel-02171792)."""

from respike.models.mesquida2018 import filters, multiword, rate, timing
from respike.models.mesquida2018.circuit import Circuit, operator
from respike.models.mesquida2018.netlist import CircuitError

__all__ = ["Circuit", "CircuitError", "filters", "multiword", "operator", "rate", "timing"]
