"""Fig. 11: the spikes of ten inputs that see a pixel of full intensity."""

from dataclasses import dataclass

import numpy as np

from respike.engines import Engine, Stream
from respike.models.memristor import Memristor
from respike.models.parameters import Seed
from respike.models.querlioz2013.bench import coding
from respike.models.querlioz2013.network import Layout
from respike.models.querlioz2013.parameters import Parameters
from respike.models.querlioz2013.values import coding_values
from respike.outcome import Outcome

_PIXELS = 10


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    model: Parameters
    memristor: Memristor


def run(settings: Settings) -> Outcome:
    presentation = settings.model.coding.presentation
    layout = Layout.of(settings.model, settings.memristor, _PIXELS)
    simulation = settings.engine.build(coding, layout, Stream("image", _PIXELS, np.uint8, presentation))
    values = coding_values(settings.model, mean_intensity=255)
    state = simulation.run(presentation, settings.seed, values, {"image": np.full((1, _PIXELS), 255)})
    return Outcome({}, {"input": state["raster.i"], "time": state["raster.t"]})
