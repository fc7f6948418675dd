"""Quantities written as text, such as `50ms`, `22 Hz` or `1.5*uS`. Brian2 is imported only where one is needed."""

import re
import unicodedata
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from brian2 import Quantity

_PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_NAMES = {  # Brian2's, by symbol
    "s": "second",
    "Hz": "hertz",
    "V": "volt",
    "A": "amp",
    "S": "siemens",
    "ohm": "ohm",
    "Ω": "ohm",
    "F": "farad",
    "C": "coulomb",
    "J": "joule",
    "W": "watt",
}
_UNITS = {
    prefix + word: (power, name)
    for symbol, name in _NAMES.items()
    for word in (symbol, name)
    for prefix, power in _PREFIXES.items()
}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))(?:[eE]([-+]?\d{1,3}))?\s*\*?\s*([^\W\d]+)\s*")


def parse_number(text: str) -> tuple[float, str] | None:
    """The value in SI units and the unit's name, or None. Every spelling of a value gives the same float."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text))
    if not match or match[3] not in _UNITS:
        return None
    power, name = _UNITS[match[3]]
    return float(f"{match[1]}e{int(match[2] or 0) + power}"), name


def parse_quantity(text: str) -> "Quantity | None":
    """None if the text is no number with a unit."""
    return None if (parsed := parse_number(text)) is None else parsed[0] * _unit(parsed[1])


def symbol(quantity: "Quantity") -> str:
    return next((text for text, name in _NAMES.items() if _unit(name).dim == quantity.dim), str(quantity))


def as_text(quantity: "Quantity") -> str:
    """Text such as `80ms`. Twelve digits drop the rounding of `80 * ms`, so that it names the run that `80ms` names."""
    if (unit := symbol(quantity)) not in _NAMES:
        return str(quantity)
    value = float(quantity)
    fitting = [(power, prefix) for prefix, power in _PREFIXES.items() if 10.0**power <= abs(value) and prefix != "μ"]
    power, prefix = max(fitting, default=(0, ""))
    return f"{value / 10.0**power:.12g}{prefix}{unit}"


def _unit(name: str) -> "Quantity":
    import brian2

    return getattr(brian2, name)
