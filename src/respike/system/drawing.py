"""The style in which every figure is drawn, its small print, and its files."""

import textwrap
from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from respike.system.files import atomic


def style() -> AbstractContextManager[None]:
    return matplotlib.style.context(["default", Path(__file__).with_name("respike.mplstyle")])


def save(figure: Figure, path: Path, metadata: dict[str, str] | None = None) -> None:
    with style(), atomic(path) as scratch:
        figure.savefig(scratch, metadata=metadata)


def stamp(figure: Figure, lines: list[str]) -> None:
    """Small print in a strip of its own above the figure."""
    width, height = figure.get_size_inches()
    lines = [part for line in lines for part in textwrap.wrap(line, int(16 * width))]
    if lines:
        strip = 0.08 + 0.14 * len(lines)
        figure.set_size_inches(width, height + strip)
        figure.set_layout_engine("constrained", rect=(0, 0, 1, height / (height + strip)))
        figure.text(0.01, 0.99, "\n".join(lines), fontsize=8, color="0.3", va="top", parse_math=False)
