"""Labelled readings of a three-axis accelerometer."""

from respike.data.accelerations.dataset import Accelerations
from respike.data.accelerations.samples import AccelerationSet, Readings

__all__ = ["AccelerationSet", "Accelerations", "Readings"]
