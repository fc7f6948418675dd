"""Circuits on the processor of Mesquida 2018 (HAL tel-02171792), and the measurements of its chapters 3 and 4."""

from respike.experiments.mesquida2018.processor.chips import load_chip
from respike.experiments.mesquida2018.processor.design import run_on_chip, size_chip
from respike.experiments.mesquida2018.processor.report import Report
from respike.models.mesquida2018.chip.sizes import ChipError

__all__ = ["ChipError", "Report", "load_chip", "run_on_chip", "size_chip"]
