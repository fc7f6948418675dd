"""A memristive device: how far one programming pulse moves its conductance, and how real devices stray from that.

The exponential law is Eq. 1 and 2 of Querlioz et al. 2013 (doi:10.1109/TNANO.2013.2250995).
The linear law is Eq. 1 of Lewden et al. 2019 (doi:10.1109/BIOCAS.2019.8918992).
The piecewise law, the noise, stuck devices and drift are in neither paper, and are off unless a device asks for them.
"""

import itertools
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
from annotated_types import Ge, Le
from brian2 import DEFAULT_FUNCTIONS, Expression, Quantity, second, volt
from numpy.typing import ArrayLike

from respike.models.parameters import Conductance, Duration, NonNegative, Share

DEVICE = """
    G : 1                           # conductance, normalised to the mean G_max
    alpha_p : 1 (constant)          # step up from G_min
    alpha_m : 1 (constant)          # step down from G_max
    G_min : 1 (constant)
    G_max : 1 (constant)
    beta_p : 1 (shared, constant)   # how fast the steps shrink towards the far bound
    beta_m : 1 (shared, constant)
"""

CURVE_POINTS = 8


def _curve(name: str, x: str) -> str:
    """Straight lines between the points of a curve, as a function of `x`. `_curve_values` names the constants."""
    lines = (
        f"{name}_slope{k} * (clip({x}, {name}_x{k}, {name}_x{k + 1}) - {name}_x{k})" for k in range(CURVE_POINTS - 1)
    )
    return f"({name}_start + {' + '.join(lines)})"


POTENTIATION = {
    "exponential": "alpha_p * exp(-beta_p * (G - G_min) / (G_max - G_min))",  # Querlioz, Eq. 1
    "linear": "alpha_p * (G_max - G)",  # Lewden, Eq. 1
    "piecewise": "alpha_p * " + _curve("curve_p", "(G - G_min) / (G_max - G_min)"),
}
DEPRESSION = {
    "exponential": "alpha_m * exp(-beta_m * (G_max - G) / (G_max - G_min))",  # Querlioz, Eq. 2
    "linear": "alpha_m * (G - G_min)",  # Lewden, Eq. 1
    "piecewise": "alpha_m * " + _curve("curve_m", "(G_max - G) / (G_max - G_min)"),
}

PULSE = "G = clip(G + {step}, G_min, G_max)"

# The errors of each of n pulses in a row. They share one normal draw, so that together they have n times the variance.
STEP_ERROR = "step_error = noise_step * {normal} / sqrt(n)"  # as a share of the step
WRITE_ERROR = "write_error = noise_write * (G_max - G_min) * {normal} / sqrt(n)"
READ_ERROR = "read_error = noise_read * (G_max - G_min) * {normal}"

DRIFT = "clip(G * (time / t0)**-nu, G_min, inf)"  # what is left of G, a time after training

# The range left to a device that is stuck, or whose drawn bounds meet or cross. With it the laws stay finite.
STUCK_RANGE = 1e-5

Law = Literal["exponential", "linear", "piecewise"]
Exponent = Annotated[float, Ge(-50), Le(50)]
Curve = tuple[tuple[Share, Annotated[float, Ge(0), Le(1e6)]], ...]


@dataclass(frozen=True)
class Dispersion:
    """Gaussian spread of each parameter from device to device, as standard deviation over mean."""

    alpha_p: NonNegative
    alpha_m: NonNegative
    G_min: NonNegative
    G_max: NonNegative
    beta_p: NonNegative = 0.0
    beta_m: NonNegative = 0.0


@dataclass(frozen=True)
class Noise:
    """Standard deviations from one pulse or read to the next.

    Parameters
    ----------
    write
        What each programming pulse adds at random, as a share of ``G_max - G_min``.
    step
        Of each pulse's step, as a share of that step.
    read
        Of each read, as a share of ``G_max - G_min``. It leaves the conductance as it is.
    """

    write: Share = 0.0
    step: Annotated[float, Ge(0), Le(100)] = 0.0
    read: Share = 0.0


@dataclass(frozen=True)
class Stuck:
    """The shares of the devices that no pulse moves from their lowest, and from their highest conductance."""

    at_min: Share = 0.0
    at_max: Share = 0.0

    def __post_init__(self) -> None:
        if self.at_min + self.at_max > 1:
            raise ValueError(f"at_min ({self.at_min}) and at_max ({self.at_max}) must add up to at most 1")


@dataclass(frozen=True)
class Drift:
    """The loss of conductance between training and test, by the power law of phase-change memory.

    Parameters
    ----------
    nu
        The exponent of the power law.
    dispersion
        Of `nu` from device to device, as standard deviation over mean.
    t0
        How long after its last pulse a device has the conductance that the law of its steps gives, in seconds.
    time
        From the end of training to the test, in seconds.
    """

    nu: Share = 0.0
    dispersion: NonNegative = 0.0
    t0: Duration = field(default_factory=lambda: 1 * second)
    time: Duration = field(default_factory=lambda: 86400 * second)

    def __post_init__(self) -> None:
        if self.time < self.t0:
            raise ValueError(f"time ({self.time}) must be at least t0 ({self.t0})")


@dataclass(frozen=True)
class Pulse:
    """The voltages that potentiate and depress, and the width of a pulse. They serve only to estimate energy."""

    V_p: Annotated[Quantity, volt] | None = None
    V_m: Annotated[Quantity, volt] | None = None
    width: Duration | None = None


@dataclass(frozen=True)
class Memristor:
    """A kind of device: the mean of each parameter, and the spread around it.

    Parameters
    ----------
    law
        How the step depends on the conductance: a key of `POTENTIATION` and `DEPRESSION`.
    alpha_p, alpha_m
        The scale of the step up and of the step down, as a share of `G_max`.
    beta_p, beta_m
        How fast the steps of the exponential law shrink towards the far bound, without a unit.
    G_min, G_max
        The bounds of the conductance, in siemens.
    dispersion, noise, stuck, drift, pulse
        See `Dispersion`, `Noise`, `Stuck`, `Drift` and `Pulse`.
    curve_p, curve_m
        For the piecewise law, 2 to 8 points ``(x, factor)``. The step is alpha times the interpolated factor, where x
        is the share of the range between the device and the bound that the pulses lead away from.
    source
        Where the values come from, such as a citation.
    """

    law: Law
    alpha_p: Share
    alpha_m: Share
    beta_p: Exponent
    beta_m: Exponent
    G_min: Conductance
    G_max: Conductance
    dispersion: Dispersion
    curve_p: Curve | None = None
    curve_m: Curve | None = None
    noise: Noise = Noise()
    stuck: Stuck = Stuck()
    drift: Drift = field(default_factory=Drift)
    pulse: Pulse = Pulse()
    source: str | None = None

    def __post_init__(self) -> None:
        if self.G_min >= self.G_max:
            raise ValueError(f"G_min ({self.G_min}) must be below G_max ({self.G_max})")
        for name, curve in ("curve_p", self.curve_p), ("curve_m", self.curve_m):
            if (curve is None) == (self.law == "piecewise"):
                raise ValueError(f"{name} must be given for law=piecewise, and null for any other law")
            if curve is not None and not 2 <= len(curve) <= CURVE_POINTS:
                raise ValueError(f"{name} must have 2 to {CURVE_POINTS} points, not {len(curve)}")
            if any(later[0] - point[0] < 1e-6 for point, later in itertools.pairwise(curve or ())):
                raise ValueError(f"{name} must give its points [x, factor] with x rising")

    @property
    def lowest(self) -> float:
        """The mean G_min, in units of G_max."""
        return float(self.G_min / self.G_max)

    def shape(self) -> dict[str, float]:
        """The steps and exponents, as a result reports them."""
        return {name: getattr(self, name) for name in ("alpha_p", "alpha_m", "beta_p", "beta_m")}

    def steps(self, G: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """How far one pulse up and one pulse down move the mean device from `G`, all in units of G_max."""
        names = self.shape() | self._curves() | {"G": np.asarray(G, float), "G_min": self.lowest, "G_max": 1}
        up, down = (_evaluate(law[self.law], names) + np.zeros(np.shape(G)) for law in (POTENTIATION, DEPRESSION))
        return up, down

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Any]:
        """The constants of the law for `count` devices. A draw that would change a sign counts as zero."""
        means = {"alpha_p": self.alpha_p, "alpha_m": self.alpha_m, "G_min": self.lowest, "G_max": 1}
        drawn: dict[str, Any] = {
            name: dispersed(mean, getattr(self.dispersion, name), count, rng) for name, mean in means.items()
        }
        drawn["G_max"] = np.maximum(drawn["G_max"], drawn["G_min"] + STUCK_RANGE)

        # These have generators of their own, so that switching them on leaves every other draw as it was.
        exponents, defects = rng.spawn(2)
        for name in ("beta_p", "beta_m"):
            drawn[name] = getattr(self, name)
            if self.dispersion.beta_p or self.dispersion.beta_m:
                drawn[name] *= dispersed(1, getattr(self.dispersion, name), count, exponents)
        if self.stuck.at_min or self.stuck.at_max:
            lot = defects.random(count)
            at_min, at_max = lot < self.stuck.at_min, lot >= 1 - self.stuck.at_max
            drawn["G_max"][at_min] = drawn["G_min"][at_min] + STUCK_RANGE
            drawn["G_min"][at_max] = drawn["G_max"][at_max] - STUCK_RANGE
            drawn["alpha_p"][at_min | at_max] = drawn["alpha_m"][at_min | at_max] = 0
        return drawn | self._curves()

    def drifted(self, G: np.ndarray, G_min: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The conductances at the time of the test, given those at the end of training and each device's bound."""
        if not self.drift.nu:
            return G
        nu = dispersed(self.drift.nu, self.drift.dispersion, G.size, rng).reshape(G.shape)
        times = {"time": float(self.drift.time), "t0": float(self.drift.t0)}
        return _evaluate(DRIFT, {"G": G, "G_min": np.reshape(G_min, G.shape), "nu": nu, **times}).astype(G.dtype)

    def _curves(self) -> dict[str, float]:
        if self.curve_p is None or self.curve_m is None:
            return {}
        return _curve_values("curve_p", self.curve_p) | _curve_values("curve_m", self.curve_m)


def dispersed(mean: float, dispersion: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """Gaussian draws with a relative standard deviation, cut off at zero."""
    return np.maximum(mean * (1 + dispersion * rng.standard_normal(count)), 0)


def _curve_values(name: str, curve: Curve) -> dict[str, float]:
    """Every curve has the same constants, so that one build serves them all. Spare segments have no length."""
    x, factor = np.transpose(curve)
    spare = 0, CURVE_POINTS - len(curve)
    return {
        f"{name}_start": factor[0],
        **{f"{name}_x{k}": value for k, value in enumerate(np.pad(x, spare, "edge"))},
        **{f"{name}_slope{k}": value for k, value in enumerate(np.pad(np.diff(factor) / np.diff(x), spare))},
    }


def _evaluate(expression: str, names: dict[str, Any]) -> np.ndarray:
    """One of this file's expressions, in NumPy. Brian2 reads it first, and so reports a typo as usual."""
    functions = {name: getattr(np, name, function.pyfunc) for name, function in DEFAULT_FUNCTIONS.items()}
    return eval(Expression(expression).code, functions | {"inf": np.inf, "pi": np.pi} | names)
