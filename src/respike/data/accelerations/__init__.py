"""Labelled readings of a three-axis accelerometer."""

from respike.data.accelerations.dataset import Accelerations, AccelerationSet, Readings

__all__ = ["AccelerationSet", "Accelerations", "Readings"]
