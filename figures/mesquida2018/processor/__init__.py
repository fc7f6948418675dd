"""Chapters 3 and 4 of Mesquida 2018: the processor."""
