"""What a set's files hold and how much of it a view drops: counted while they are read, and then put into words."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from respike.data.events.recording import LARGEST_SIDE, Recording, Sensor
from respike.data.summaries import listed, share

_PATCH = 1 / 4  # of the sensor's area. Events that span no more than this are probably a cutout.


@dataclass
class Tally:
    events: int = 0
    on_events: int = 0
    durations: list[int] = field(default_factory=list)  # microseconds
    forms: Counter[str] = field(default_factory=Counter)
    extents: dict[str, Sensor] = field(default_factory=dict)  # by file
    stated: dict[Sensor, Path | str] = field(default_factory=dict)  # each size that files state, with one such file
    lowest: tuple[int, int] = (LARGEST_SIDE, LARGEST_SIDE)  # x and y
    lost: Counter[str] = field(default_factory=Counter)  # events, by the cause
    most_cropped: tuple[float, str] = (0, "")  # the share, and the file
    emptied: int = 0

    def count_file(self, whole: Recording, windowed: Recording, kept: Recording) -> None:
        """Count a recording as it was read, within the time window, and of the chosen polarity too."""
        self.events += len(whole.t)
        self.on_events += int(np.count_nonzero(whole.p))
        self.durations.append(int(np.ptp(whole.t)) if len(whole.t) else 0)
        self.forms[whole.form] += 1
        self.extents[str(whole.where)] = whole.extent()
        self.lowest = int(whole.x.min(initial=self.lowest[0])), int(whole.y.min(initial=self.lowest[1]))
        if whole.sensor:
            self.stated[whole.sensor] = whole.where
        self.lost["outside the time window (data.start, data.stop)"] += len(whole.t) - len(windowed.t)
        self.lost["of the other polarity (data.polarity)"] += len(windowed.t) - len(kept.t)

    def count_frame(self, before: Recording, after: Recording) -> None:
        cropped = len(before.t) - len(after.t)
        self.lost["outside the crop (data.crop, data.pool)"] += cropped
        self.most_cropped = max(self.most_cropped, (cropped / max(1, len(before.t)), str(before.where)))
        self.emptied += not len(after.t)

    def files(self) -> str:
        shortest, longest = (f"{pick(self.durations) / 1000:,.6g}" for pick in (min, max))
        length = shortest if shortest == longest else f"{shortest} to {longest}"
        forms = "; ".join(form for form, _ in self.forms.most_common(3) if form)
        return (
            f"{len(self.durations):,} recordings of {length} ms, with {self.events:,} events, "
            f"{share(self.on_events, self.events)} of them ON{f'; {forms}' * bool(forms)}"
        )

    def sensor(self, sensor: Sensor, is_given: bool) -> str:
        """Its size and how that is known, with a warning where the events do not fill it."""
        spans = np.array(list(self.extents.values()))
        (left, top), (right, bottom) = self.lowest, spans.max(axis=0)
        width, height = right - left, bottom - top
        text = f"{sensor[0]} x {sensor[1]} pixels"
        if not is_given:
            text += ", by the files' format" if self.stated else ", by the span of the addresses"
        if width * height <= _PATCH * sensor[0] * sensor[1]:
            text += f", but all events lie in a patch from x={left}, y={top} to x={right - 1}, y={bottom - 1}"
            if (left, top) == (0, 0) or ((right, bottom) == sensor and any("AEDAT 2.0" in form for form in self.forms)):
                text += f"; if that is all that was recorded, set data.sensor=[{width},{height}]"
        elif (
            not (is_given or self.stated)
            and (smallest := spans[spans.prod(axis=1).argmin()]).prod() <= _PATCH * right * bottom
        ):
            text += f"; the recordings differ in size, down to {smallest[0]} x {smallest[1]}, and none is centred"
        return text

    def dropped(self) -> str:
        causes = [f"{share(count, self.events)} {cause}" for cause, count in self.lost.items() if count]
        if not causes:
            return "no event"
        text = f"{share(self.lost.total(), self.events)} of the events: {listed(causes)}"
        if worst := self.most_cropped[0]:
            text += f"; the crop takes up to {share(worst, 1)} of one recording, in {self.most_cropped[1]}"
        return text + f"; {self.emptied:,} recording(s) keep no event" * bool(self.emptied)
