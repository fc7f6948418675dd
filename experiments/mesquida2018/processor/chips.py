"""Chips from files and keywords, and chips with their limits lifted."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from respike.configuration.composition import CONF
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.errors import InputError
from respike.models.mesquida2018.chip.sizes import AMPLE, WIDEST, Chip


def load_chip(base: Chip | str | PathLike[str] | None = None, /, **changes: Any) -> Chip:
    """Describe a chip: INSPIRE, then what `base` says instead, then `changes`.

    Parameters
    ----------
    base
        Another chip, or a YAML file with some of the keys of ``conf/chip/inspire.yaml``.
    **changes
        Those keys with their values. A quantity is a Brian2 quantity or text with its unit, as in ``clock="75MHz"``.

    Raises
    ------
    InputError
        If a key is unknown, or a value has the wrong unit or is out of range.
    """
    values = read_yaml(CONF / "chip" / "inspire.yaml")
    if isinstance(base, Chip):
        values |= vars(base)
    elif base is not None:
        values |= read_yaml(Path(base).expanduser())
    values |= {key: value.item() if isinstance(value, np.generic) else value for key, value in changes.items()}
    try:
        return validate(Chip, values, "chip")
    except InputError as error:
        raise InputError(f"{base}: {error}" if isinstance(base, str | PathLike) else str(error)) from None


def ample(chip: Chip) -> Chip:
    """Without a limit on words or FIFOs. They bear neither on the placement nor on the timing."""
    return replace(chip, weight_bits=WIDEST, state_bits=WIDEST, dynamic_fifos=AMPLE, negative_spikes=True)


def one_cluster(chip: Chip) -> Chip:
    """A single cluster with room for any circuit."""
    return replace(ample(chip), mesh=(1, 1), neurons=AMPLE, synapses=AMPLE, inputs=AMPLE, targets=AMPLE)
