"""Fig. 5.8: the spikes that stand for an image, and for every intensity, as the circuit's inputs record them."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from annotated_types import Ge

from respike.data.images import Images
from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.cnn.training import Side, grey_levels
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.simulation import simulate
from respike.models.mesquida2018.circuit import Circuit
from respike.outcome import Outcome

_BITS = 4  # Eq. 5.5


@dataclass(frozen=True)
class Encoding:
    image_size: Side


@dataclass(frozen=True)
class Settings:
    engine: Engine
    data: Images
    cnn: Encoding
    image: Annotated[int, Ge(0)]


@as_input_error()
def run(settings: Settings) -> Outcome:
    images = replace(settings.data, size=settings.cnn.image_size).load().train_images
    if settings.image >= len(images):
        raise InputError(f"image={settings.image}: the training images are numbered from 0 to {len(images) - 1}")
    image = images[settings.image]
    circuit = Circuit()
    pixel = circuit.input("pixel", 0, 2**_BITS - 1)
    levels = grey_levels(np.arange(256), _BITS).ravel()
    record = simulate(circuit, {"pixel": levels}, engine=settings.engine).record
    ticks = np.zeros((2, 256), dtype=int)
    for row, wire in zip(ticks, pixel.wires, strict=True):
        intensity, tick = record.on(wire)
        row[intensity] = tick
    return Outcome({"levels": len(set(ticks[1] - ticks[0]))}, {"image": image, "first": ticks[0], "last": ticks[1]})
