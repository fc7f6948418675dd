"""Tables whose ramps run along the rows, turned so that they run down the columns."""

import re
from collections.abc import Sequence

import numpy as np

from respike.data.pulses import columns
from respike.data.pulses.traces import MIN_READINGS
from respike.data.spreadsheets.notation import parse_number, parse_unit, split_heading
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError

_SAMPLE = 300  # rows and columns, which are enough to judge from


def turned(table: Table, wanted: Sequence[str], ramps_in: str | None) -> Table | None:
    """The table with a column for each row, if its ramps run along the rows. Else None."""
    block = columns.chosen(table, wanted) or _block(table)
    if ramps_in == "columns" or (ramps_in is None and not _along_rows(block)):
        return None
    if not block:
        raise InputError(f"{table.path}: no row holds a ramp; name the columns of the readings with --columns")

    values = np.array([table.numbers(column) for column in block]).T
    tags = [column for column in table.columns if not column.numeric and column.position < block[0].position]
    unit = next((column.unit for column in block if column.unit), "")
    quantity = block[0].name if columns.named_role(block[0].name) in columns.QUANTITIES else ""
    rows: list[Column] = []
    for index, line in enumerate(table.lines):
        tag, own_unit = split_heading(tags[-1].cells[index].strip() if tags else "")
        name = " ".join(filter(None, [tag or columns.words(quantity), str(line)])) if tag or quantity else ""
        cells = [column.cells[index] for column in block]
        rows.append(_Row(int(line), name, own_unit or unit, cells, values[index], None, numeric=True))
    counts = [parse_number(re.sub(r"^\D*", "", column.name)) for column in block]
    if all(counts):  # headings such as 0, 5, 10 are pulse numbers
        pulses = np.array([next(iter(count.by_mark.values())) for count in counts if count])
        if (np.diff(pulses) >= 1).all() and not parse_unit(block[0].name):
            rows.insert(0, Column(0, "pulse", "", [column.name for column in block], pulses, None, numeric=True))
    form = f"{table.form}; a ramp in each row, over {columns.labels(block)} (--ramps-in and --columns say otherwise)"
    return _Turned(table.path, rows, np.array([column.position for column in block]), table.titles, form)


class _Turned(Table):
    def place(self, row: int, column: Column) -> str:
        return f"{column.label}, column {self.lines[row]}"


class _Row(Column):
    @property
    def label(self) -> str:
        return f"line {self.position}"


def _block(table: Table) -> list[Column]:
    """The largest set of columns that differ only by a number in their heading, less the settings at its head."""
    families: dict[str, list[Column]] = {}
    for column in (column for column in table.columns if column.numeric):
        families.setdefault("" if parse_number(column.name) else columns.words(column.name), []).append(column)
    block = max(families.values(), key=len, default=[])
    while len(block) > MIN_READINGS and _is_apart(block[0], block[len(block) // 3 :]):
        block = block[1:]
    return block


def _is_apart(first: Column, later: list[Column]) -> bool:
    """Whether a column holds a counter or a setting, and so cannot be the first reading of each row."""
    own = columns.present(first)
    others = np.concatenate([columns.present(column)[:_SAMPLE] for column in later[:_SAMPLE]])
    counts = len(own) > 2 and (np.diff(own) == 1).all() and not (others == np.round(others)).all()
    size = np.median(np.abs(own))
    return bool(counts or size > 30 * np.median(np.abs(others)))


def _along_rows(block: list[Column]) -> bool:
    """A ramp is smooth and covers the range. Across ramps, readings are either alike or in no order."""
    if len(block) < MIN_READINGS:
        return False
    values = np.array([column.values for column in block[:: len(block) // _SAMPLE + 1]]).T
    if len(values) < MIN_READINGS:
        return True
    values = values[:: len(values) // _SAMPLE + 1]
    # Ranks keep a row of pulse numbers, or a wild reading, from outweighing the rest.
    ranks = np.where(np.isfinite(values), np.searchsorted(np.sort(values[np.isfinite(values)]), values), np.nan)
    rows, down = _ramp_likeness(ranks), _ramp_likeness(ranks.T)
    return rows > down * (1.2 if len(block) > len(block[0].values) else 3)


def _ramp_likeness(lines: np.ndarray) -> float:
    scores = [0.0]
    for line in (line[np.isfinite(line)] for line in lines):
        if len(line) >= MIN_READINGS and line.std():
            smoothness = 1 - np.mean(np.diff(line) ** 2) / (2 * line.var())  # von Neumann's ratio
            scores.append(line.std() * max(smoothness, 0) ** 2)
    return float(np.median(scores))
