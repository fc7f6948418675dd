"""Python values as config values."""

import os
from collections.abc import Mapping
from typing import Any

from respike.configuration.units import as_text
from respike.errors import InputError
from respike.system import machine

Overrides = Mapping[str, Any]


def plain_overrides(overrides: Overrides | None) -> dict[str, Any]:
    """The overrides as JSON holds them. Text means what it means after `key=` on the command line."""
    from respike.configuration import composition

    if not isinstance(overrides := {} if overrides is None else overrides, Mapping):
        raise InputError(f"overrides must map keys to values, as {{'seed': 7}} does, and not be {overrides!r}")
    values = {str(key): plain(value, str(key)) for key, value in overrides.items()}
    texts = [f"{key}={value}" for key, value in values.items() if isinstance(value, str)]
    return values | composition.parse(texts)[0]


def plain(value: Any, key: str) -> Any:
    """A quantity becomes text with its unit, a path text, an array a list, and a fitted device its keys."""
    if hasattr(value, "dim") and not value.shape:
        return as_text(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(mapping := getattr(value, "config", value), Mapping):
        return {str(name): plain(item, f"{key}.{name}") for name, item in mapping.items()}
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0:
        return [plain(item, key) for item in value]
    if (value := value.item() if hasattr(value, "item") else value) is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"{key} must be a number, a quantity, text or a list of them, not {value!r}")


def checked_cores(cores: int | None) -> int:
    if cores is not None and (not isinstance(cores, int) or cores < 1):
        raise InputError(f"cores must be a whole number of at least 1, not {cores!r}")
    return cores or machine.cores()
