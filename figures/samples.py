"""A sheet of a data set's samples as a network sees them, with a row for each class."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from respike.figures.style import legend_below, panels

_MOST_CLASSES = 20
_COLUMNS = {"train": 6, "test": 2}  # samples of each class
_CELL = 1.05  # inches
_ON, _OFF = "#D55E00", "#0072B2"

Labels = dict[str, np.ndarray]  # of each split


def chosen(classes: Sequence[str], labels: Labels) -> Iterator[tuple[int, int, str, int]]:
    """The row, column, split and index of each sample on the sheet: the first of each class."""
    for row in range(min(len(classes), _MOST_CLASSES)):
        for split, first_column in ("train", 0), ("test", _COLUMNS["train"]):
            for column, index in enumerate(np.flatnonzero(labels[split] == row)[: _COLUMNS[split]], first_column):
                yield row, column, split, int(index)


def images(classes: Sequence[str], labels: Labels, image: Callable[[str, int], np.ndarray]) -> Figure:
    """`image` gives the grey levels of a sample, by its split and index."""
    figure, grid = _sheet(classes, sum(_COLUMNS.values()), "Images as the network sees them: light is ink")
    for axes, split, index in _cells(grid, classes, labels):
        axes.imshow(image(split, index), cmap="gray", vmin=0, vmax=255, interpolation="nearest")
    return figure


def events(
    classes: Sequence[str], labels: Labels, recording: Callable[[str, int], np.ndarray], size: tuple[int, int, int]
) -> Figure:
    """`recording` gives events with the fields x, y, t and p. `size` is the width, height and polarities."""
    width, height, polarities = size
    title = f"Events at each of the {width} x {height} inputs, summed over the time window"
    figure, grid = _sheet(classes, sum(_COLUMNS.values()), title, wide_columns=1)
    colours = [_OFF, _ON] if polarities == 2 else ["black"]
    for axes, split, index in _cells(grid, classes, labels):
        axes.imshow(_event_picture(recording(split, index), size, colours), aspect="auto" if height == 1 else "equal")

    times: list[list[np.ndarray]] = [[] for _ in grid]
    for row, _, split, index in chosen(classes, labels):
        times[row].append(recording(split, index)["t"])
    # Times may be binned, so each bar spans a whole number of the steps between them.
    every = np.concatenate([part for row_times in times for part in row_times])
    step = max(1, int(np.gcd.reduce(every, initial=0)))
    bar = step * (int(every.max(initial=0)) // step // 50 + 1)
    edges = np.arange(0, int(every.max(initial=0)) + 2 * bar, bar)
    for axes, own in zip(grid[:, -1], times, strict=True):
        counts = np.histogram(np.concatenate([[], *own]), edges)[0]
        axes.stairs(counts * 1000 / bar / max(1, len(own)), edges / 1000, fill=True, color="0.4")
        axes.set_axis_on()
        axes.tick_params(labelsize=7, labelbottom=axes is grid[-1, -1])
    grid[0, -1].set_title("events per ms")
    grid[-1, -1].set_xlabel("time (ms)")
    if polarities == 2:
        legend_below(figure, [Patch(color=_ON, label="ON"), Patch(color=_OFF, label="OFF")])
    return figure


def _event_picture(recording: np.ndarray, size: tuple[int, int, int], colours: list[str]) -> np.ndarray:
    """Each input has the colour of its polarities, the deeper the more events it has."""
    width, height, polarities = size
    shrink = max(width, height) // 512 + 1  # a cell of the sheet cannot show more
    counts = np.zeros(((height - 1) // shrink + 1, (width - 1) // shrink + 1, polarities))
    np.add.at(counts, (recording["y"] // shrink, recording["x"] // shrink, recording["p"]), 1)
    total = counts.sum(axis=2, keepdims=True)
    busy = np.percentile(total[total > 0], 95) if total.any() else 1  # so that one hot pixel does not pale the rest
    colour = counts @ np.array([to_rgb(name) for name in colours]) / np.maximum(total, 1)
    return 1 - (1 - colour) * np.minimum(total / busy, 1) ** 0.7


def spikes(classes: Sequence[str], labels: Labels, sound: Callable[[str, int], np.ndarray], channels: int) -> Figure:
    """`sound` gives spikes with the fields t, in microseconds, and channel."""
    longest = max(sound(split, index)["t"].max(initial=1) for _, _, split, index in chosen(classes, labels))
    title = f"Spikes of the cochlea: channels 0 to {channels - 1} upwards, and {longest / 1e6:.2f} s across"
    figure, grid = _sheet(classes, sum(_COLUMNS.values()), title)
    for axes, split, index in _cells(grid, classes, labels):
        heard = sound(split, index)
        counts = np.histogram2d(heard["channel"], heard["t"], (channels, 100), [(0, channels), (0, longest)])[0]
        axes.imshow(np.sqrt(counts), cmap="Greys", vmin=0, origin="lower", aspect="auto")
    return figure


def accelerations(classes: Sequence[str], labels: Labels, levels: dict[str, np.ndarray], edges: np.ndarray) -> Figure:
    """`levels` has the converter's level of each reading and axis, and `edges` the bounds of the levels in g."""
    figure, grid = _sheet(classes, 0, "Share of the readings at each level of the converter", wide_columns=3)
    for (row, axis), axes in np.ndenumerate(grid):
        for split, look in ("train", {"fill": True, "color": "0.7"}), ("test", {"color": _ON}):
            own = levels[split][labels[split] == row, axis]
            axes.stairs(np.bincount(own, minlength=len(edges) - 1) / max(1, len(own)), edges, label=split, **look)
        axes.set_xlabel(f"{'xyz'[axis]} (g)" if row == len(grid) - 1 else "")
        axes.set_axis_on()
    legend_below(figure, grid[0, 0])
    return figure


def _sheet(classes: Sequence[str], columns: int, title: str, wide_columns: int = 0) -> tuple[Figure, Any]:
    shown, widths = classes[:_MOST_CLASSES], [1] * columns + [2] * wide_columns
    size = _CELL * sum(widths) + 1.2, _CELL * len(shown) + 1.2
    figure, grid = panels(len(shown), len(widths), size, squeeze=False, width_ratios=widths)
    figure.suptitle(title + f"; the first {len(shown)} of {len(classes):,} classes" * (len(shown) < len(classes)))
    for axes in grid.flat:
        axes.set_axis_off()
    for name, axes in zip(shown, grid[:, 0], strict=True):
        short = name if len(name) <= 24 else f"{name[:12]}...{name[-9:]}"
        axes.set_ylabel(short, rotation=0, ha="right", va="center", parse_math=False)
    return figure, grid


def _cells(grid: Any, classes: Sequence[str], labels: Labels) -> Iterator[tuple[Axes, str, int]]:
    """The framed axes of each sample on the sheet, with its split and index."""
    for row, column, split, index in chosen(classes, labels):
        axes = grid[row, column]
        axes.set_axis_on()
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color="0.7")
        yield axes, split, index
    grid[0, 0].set_title("train")
    grid[0, _COLUMNS["train"]].set_title("test")
