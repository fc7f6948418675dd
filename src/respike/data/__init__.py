"""Data sets: where they come from, and how they are read."""

from dataclasses import dataclass

from respike.outcome import Basis


@dataclass(frozen=True)
class Source:
    """The data behind a run, as its id and the report need to know it."""

    name: str
    origin: str
    basis: Basis
    checksum: str  # of the samples as loaded, so neither a path nor a compression changes it
