"""Beyond the paper: its network, built from a device that was measured elsewhere."""

from dataclasses import dataclass

from respike.data.pulses.measured import Measured
from respike.experiments.memristor_fit import fit
from respike.experiments.querlioz2013.classify import LENGTH_KEYS, Protocol, classify, estimated_seconds
from respike.outcome import Outcome

__all__ = ["LENGTH_KEYS", "Settings", "estimated_seconds", "run"]


@dataclass(frozen=True)
class Settings(Protocol):
    measured: Measured


def run(settings: Settings) -> Outcome:
    return classify([(settings, fit(settings.measured.load()).memristor)])[0]
