"""What the classifiers' protocols have in common."""

from dataclasses import dataclass

from respike.engines import Engine
from respike.errors import InputError
from respike.models.parameters import Count

_MOST_SYNAPSES = 100_000_000


@dataclass(frozen=True)
class Test:
    samples: Count
    held_out: bool  # test on part of the training set and train on the rest, to tune without the test set

    def held(self, training_samples: int) -> int:
        """How many samples of the training set are held out."""
        if self.held_out and training_samples < 2:
            raise InputError("test.held_out needs at least two training samples")
        return min(self.samples, training_samples // 2) if self.held_out else 0

    def is_whole(self, test_samples: int) -> bool:
        """Whether it covers the whole test set."""
        return not self.held_out and self.samples >= test_samples


def slowdown(engine: Engine) -> float:
    """Roughly how many times longer than on `crossbar` a small network with many steps takes."""
    if engine.name == "crossbar":
        return 1 if engine.precision == "single" else 3
    return 30 if engine.target == "standalone" else 3000


def check_size(synapses: int, remedy: str, most: int = _MOST_SYNAPSES) -> None:
    """Refuse a network before its arrays are made. `remedy` names the keys to lower."""
    if synapses > most:
        raise InputError(f"the network would have {synapses:,} synapses, above the limit of {most:,}; lower {remedy}")
