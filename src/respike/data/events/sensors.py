"""The size of the sensor that a set's recordings share, where the user has not given it."""

from pathlib import Path

import numpy as np

from respike.data.events import nmnist
from respike.data.events.recording import Sensor
from respike.errors import InputError


def shared(extents: dict[str, Sensor], stated: dict[Sensor, Path | str]) -> Sensor:
    """What the files state, or else what their addresses span. One bad address must not enlarge it."""
    if len(stated) > 1:
        (one, one_file), (other, other_file), *_ = stated.items()
        raise InputError(
            f"{other_file}: comes from a sensor of {other[0]} x {other[1]} pixels, and {one_file} from one of "
            f"{one[0]} x {one[1]}"
        )
    spans = np.array(list(extents.values()))
    typical = np.median(spans, axis=0)
    if stated:
        sensor = np.array(next(iter(stated)))
    elif (
        all(name.endswith(".bin") for name in extents)
        and (typical <= nmnist.SENSOR).all()
        and (spans == nmnist.SENSOR).any()
    ):
        sensor = np.array(nmnist.SENSOR)
    else:
        # Noise reaches the edge of a sensor in most recordings; failing that, a lone file far outside is suspect.
        ordered = np.sort(spans, axis=0)
        runner_up, largest = ordered[max(0, len(spans) - 2)], ordered[-1]
        sensor = np.where((len(spans) > 3) & (largest > 2 * runner_up), runner_up, largest)
        sensor = np.where(
            (ordered[len(spans) // 10] == typical) & (ordered[-1 - len(spans) // 10] == typical), typical, sensor
        )
    width, height = map(int, sensor)
    for name, (across, down) in extents.items():
        if across > width or down > height:
            raise InputError(
                f"{name}: has addresses up to x={across - 1}, y={down - 1}, outside the sensor of {width} x {height} "
                "pixels that the other files show; if the file is sound, set data.sensor=[WIDTH,HEIGHT]"
            )
    return width, height
