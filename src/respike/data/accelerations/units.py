"""Units of acceleration, and what the size of some readings says about them."""

import re
from typing import Literal

import numpy as np

from respike.data.spreadsheets.notation import parse_unit, plain

STANDARD_GRAVITY = 9.80665

# What readings in g look like: those of an accelerometer, motion around zero, almost nothing, or none of these.
Size = Literal["gravity", "motion", "quiet", "odd"]

_OF_OTHER_SENSORS = re.compile(r"(m?rad|deg(rees?)?|°)(/s(ec)?)?|m?dps|rpm|[umn]?t|m?gauss|[hk]?pa|[cm]?m|m/s|km/h")
_GRAVITY = 0.7, 2  # g; the median size of what an accelerometer on a person reads
_VIGOROUS = 5  # g; the same at the ankle of a runner
_BIAS = 0.05  # g; what a resting sensor may read once gravity is removed


def in_g(unit: float | str) -> float | None:
    """The size in g of a unit of acceleration. A number is the counts that make 1 g."""
    if not isinstance(unit, str):
        return 1 / unit
    parsed = parse_unit(re.sub(r"^(m?)g('?s)?$", r"\1g", plain(unit).lower()))
    if parsed is None or parsed.symbol not in ("g", "m/s^2") or parsed.factor > 1:  # kg is a mass
        return None
    return parsed.factor / (1 if parsed.symbol == "g" else STANDARD_GRAVITY)


def is_of_another_sensor(unit: str) -> bool:
    return bool(_OF_OTHER_SENSORS.fullmatch(plain(unit).lower().replace(" ", "")))


def complete(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values).all(axis=1)]


def usual_size(values: np.ndarray) -> float:
    """The median length of the readings, or 1 if there are none."""
    sizes = np.hypot.reduce(complete(values), axis=1)
    return float(np.median(sizes)) if len(sizes) else 1


def unit_by_gravity(values: np.ndarray) -> str | None:
    """The unit in which these readings are of gravity's size."""
    usual = usual_size(values)
    units = ("g", 1), ("m/s2", STANDARD_GRAVITY)
    return next((unit for unit, gravity in units if _GRAVITY[0] < usual / gravity < _GRAVITY[1]), None)


def size_of(g: np.ndarray) -> Size:
    """A steady part other than gravity comes from another sensor, a wrong unit or an offset."""
    usual = usual_size(g)
    if _GRAVITY[0] < usual < _GRAVITY[1]:
        return "gravity"
    if usual > _VIGOROUS:
        return "odd"
    steady, swing = np.linalg.norm(complete(g).mean(axis=0)), np.linalg.norm(complete(g).std(axis=0))
    if usual > 1:
        return "gravity" if steady < 1.5 * swing else "odd"
    return "motion" if steady < swing else "quiet" if steady < _BIAS else "odd"


def mean_in_words(g: np.ndarray) -> str:
    return "({:.2f}, {:.2f}, {:.2f}) g".format(*complete(g).mean(axis=0).round(2) + 0.0)  # adding zero mends -0.00
