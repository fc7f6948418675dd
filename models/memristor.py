"""A memristive synapse: how far one programming pulse moves its conductance.

The exponential law is Eq. 1 and 2 of Querlioz et al. 2013 (doi:10.1109/TNANO.2013.2250995).
The linear law is Eq. 1 of Lewden et al. 2019 (doi:10.1109/BIOCAS.2019.8918992).
"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from respike.models.parameters import Conductance, NonNegative, Share

DEVICE = """
    G : 1                           # conductance, normalised to the mean G_max
    alpha_p : 1 (constant)          # step up from G_min
    alpha_m : 1 (constant)          # step down from G_max
    G_min : 1 (constant)
    G_max : 1 (constant)
    beta_p : 1 (shared, constant)   # how fast the steps shrink towards the far bound
    beta_m : 1 (shared, constant)
"""

POTENTIATION = {
    "exponential": "alpha_p * exp(-beta_p * (G - G_min) / (G_max - G_min))",  # Querlioz, Eq. 1
    "linear": "alpha_p * (G_max - G)",  # Lewden, Eq. 1
}
DEPRESSION = {
    "exponential": "alpha_m * exp(-beta_m * (G_max - G) / (G_max - G_min))",  # Querlioz, Eq. 2
    "linear": "alpha_m * (G - G_min)",  # Lewden, Eq. 1
}

# The range left to a device whose drawn bounds meet or cross. It is stuck, and the laws stay finite.
_STUCK_RANGE = 1e-5

Exponent = Annotated[float, Ge(-50), Le(50)]


@dataclass(frozen=True)
class Dispersion:
    """Gaussian spread from device to device, as standard deviation over mean."""

    alpha_p: NonNegative
    alpha_m: NonNegative
    G_min: NonNegative
    G_max: NonNegative


@dataclass(frozen=True)
class Memristor:
    law: Literal["exponential", "linear"]
    alpha_p: Share
    alpha_m: Share
    beta_p: Exponent
    beta_m: Exponent
    G_min: Conductance
    G_max: Conductance
    dispersion: Dispersion

    def __post_init__(self) -> None:
        if self.G_min >= self.G_max:
            raise ValueError(f"G_min ({self.G_min}) must be below G_max ({self.G_max})")

    def shape(self) -> dict[str, float]:
        """The steps and exponents, as a result reports them."""
        return {name: getattr(self, name) for name in ("alpha_p", "alpha_m", "beta_p", "beta_m")}

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, np.ndarray | float]:
        """The constants of `DEVICE` for `count` devices. A draw below zero counts as zero."""
        means = {"alpha_p": self.alpha_p, "alpha_m": self.alpha_m, "G_min": float(self.G_min / self.G_max), "G_max": 1}
        drawn = {name: dispersed(mean, getattr(self.dispersion, name), count, rng) for name, mean in means.items()}
        drawn["G_max"] = np.maximum(drawn["G_max"], drawn["G_min"] + _STUCK_RANGE)
        return {**drawn, "beta_p": self.beta_p, "beta_m": self.beta_m}


def dispersed(mean: float, dispersion: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """Gaussian draws with a relative standard deviation, cut off at zero."""
    return np.maximum(mean * (1 + dispersion * rng.standard_normal(count)), 0)
