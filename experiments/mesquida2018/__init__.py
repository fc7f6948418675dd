"""Circuits of Mesquida 2018 (HAL tel-02171792) on an engine, and the measurements of its chapters 1 and 2."""

from respike.experiments.mesquida2018.simulation import Result, simulate

__all__ = ["Result", "simulate"]
