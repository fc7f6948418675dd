"""Quantities written as text, such as `50ms`, `22 Hz` or `1.5*uS`."""

import re
import unicodedata

import brian2
from brian2 import Quantity, Unit

_PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_SYMBOLS = {
    "s": brian2.second,
    "Hz": brian2.hertz,
    "V": brian2.volt,
    "A": brian2.amp,
    "S": brian2.siemens,
    "ohm": brian2.ohm,
    "Ω": brian2.ohm,
    "F": brian2.farad,
    "C": brian2.coulomb,
    "J": brian2.joule,
    "W": brian2.watt,
}
_UNITS = {
    prefix + name: (power, unit)
    for symbol, unit in _SYMBOLS.items()
    for name in (symbol, unit.name)
    for prefix, power in _PREFIXES.items()
}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))(?:[eE]([-+]?\d{1,3}))?\s*\*?\s*([^\W\d]+)\s*")


def symbol(unit: Unit) -> str:
    return next((text for text, known in _SYMBOLS.items() if known.dim == unit.dim), str(unit))


def parse_quantity(text: str) -> Quantity | None:
    """None if the text is no number with a unit. Every spelling of a value gives the same float."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text))
    if not match or match[3] not in _UNITS:
        return None
    power, unit = _UNITS[match[3]]
    return float(f"{match[1]}e{int(match[2] or 0) + power}") * unit


def as_text(quantity: Quantity) -> str:
    """Text such as `80ms`. Twelve digits drop the rounding of `80 * ms`, so that it names the run that `80ms` names."""
    value, unit = float(quantity), symbol(brian2.get_unit(quantity.dim))
    if unit not in _SYMBOLS:
        return str(quantity)
    prefixes = sorted((power, prefix) for prefix, power in _PREFIXES.items() if prefix != "μ")
    power, prefix = max((one for one in prefixes if 10.0 ** one[0] <= abs(value) * (1 + 1e-12)), default=(0, ""))
    return f"{value / 10.0**power:.12g}{prefix}{unit}"
