"""The reader of tables that people type or export: CSV, TSV, text and xlsx.

    table = read_table(path)
    for column in table.columns:
        column.name, column.unit                                # "G", "uS"
        table.numbers(column) if column.numeric else column.text

The limits on size are in `cells.py`.
"""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from respike.data.spreadsheets.cells import SAMPLE_ROWS, Row, read_cells
from respike.data.spreadsheets.notation import is_missing, parse_number, parse_unit, split_heading
from respike.errors import InputError

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]?$)|%|//)+\s*")  # but not a spreadsheet's #N/A
_RULE = re.compile(r"[-=_*+|: ]*[-=_*]{4}[-=_*+|: ]*")
_SUMMARY = re.compile(r"\s*(?:(?:grand |sub)?totals?|sum|summe|mean|average|median|std)\b", re.IGNORECASE)
_MISTYPED = re.compile(r"\W{0,2}\d+[.,]+\d\S*")
_MISTYPED_AMONG_NUMBERS = re.compile(r"\D{0,8}\d+[.,]+\d\S*|(?i:err(or)?|over(flow|load)?|ovf|ol)")
_NO_UNIT = {"", "-", "#", "a.u.", "count", "unit", "units"}
_DATE = re.compile(r"\d+[-/.:]\d+[-/.:]\d")

_RowTest = Callable[[Sequence[str]], bool]


@dataclass(frozen=True, eq=False)
class Column:
    position: int  # in the file, from 1
    name: str  # the heading without its unit; empty if there is none
    unit: str  # as written, for `notation.parse_unit`; empty if there is none
    cells: Sequence[str]
    values: np.ndarray  # in that unit; NaN where a cell is missing or is no number
    first_text: int | None  # the first row whose cell is neither a number nor missing
    numeric: bool  # whether numbers outnumber text

    @property
    def text(self) -> list[str]:
        return [cell.strip() for cell in self.cells]

    @property
    def label(self) -> str:
        """What a message calls the column."""
        return f"column {self.name[:60]!r}" if self.name else f"column {self.position}"


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    columns: list[Column]  # all of one length, without the empty ones
    lines: np.ndarray  # of each row in the file, from 1
    titles: list[str]  # what stands above the header
    form: str  # how the file was read, for the user

    def place(self, row: int, column: Column) -> str:
        """What a message calls a cell."""
        return f"line {self.lines[row]}, {column.label}"

    def numbers(self, column: Column) -> np.ndarray:
        """The values of a column that must hold only numbers, with NaN for the missing ones."""
        if (row := column.first_text) is not None:
            cell = column.cells[row].strip()[:40]
            raise InputError(f"{self.path}: {self.place(row, column)}: {cell!r} is not a number")
        return column.values


def read_table(
    path: Path, *, decimal: str | None = None, encoding: str | None = None, sheet: str | None = None, option: str = "--"
) -> Table:
    """Read a table with at least one column of numbers.

    `decimal` ("point" or "comma"), `encoding` and `sheet` settle what a file leaves open. A message that asks for one
    of them puts `option` before its name, such as "--" or "data.".
    """
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"{path}: {option}decimal must be point or comma, not {decimal!r}")
    mark = _MARKS.get(decimal or "")
    cells = read_cells(path, encoding, mark, sheet, option)
    numeric = _numeric_columns(cells.rows[:SAMPLE_ROWS])
    is_gap = _gap_test(cells.rows, numeric)
    start = _first_data_row(cells.rows[:SAMPLE_ROWS], numeric, is_gap)
    if start is None:
        raise InputError(f"{path}: {'holds no rows of numbers' if cells.rows else 'is empty'}")
    above = [row for row in cells.rows[:start] if not _RULE.fullmatch("".join(row[1]))]
    body = _without_remarks(cells.rows[start:], above, numeric, is_gap)
    mark = mark or _decimal_mark(path, body, cells.separator, option)

    grid = list(itertools.zip_longest(*(row for _, row in body), fillvalue=""))
    filled = [index for index, column in enumerate(grid) if any(map(str.strip, column))]
    headings, titles = _header(path, above, filled, cells.separator)
    columns = [_column(index + 1, *headings.get(index, ("", "")), grid[index], mark) for index in filled]

    form = [cells.form, "decimal comma" if mark == "," else "decimal point", "a header" if headings else "no header"]
    if skipped := len(titles) + len(cells.rows) - start - len(body):
        form.append(f"{skipped} line{'s' * (skipped > 1)} of titles or remarks skipped")
    return Table(path, columns, np.array([line for line, _ in body]), titles, ", ".join(form))


def _numeric_columns(rows: list[Row]) -> set[int]:
    """The columns that hold mostly numbers, judged from the rows that have any."""
    balance: Counter[int] = Counter()
    for _, cells in rows:
        votes = {index: 1 if parse_number(cell) else -1 for index, cell in enumerate(cells) if not is_missing(cell)}
        if 1 in votes.values() and not _COMMENT.match(cells[0]):
            balance.update(votes)
    # Titles with numbers in them must not outvote a short table that follows.
    last = {index for _, cells in rows[-3:] for index, cell in enumerate(cells) if parse_number(cell)}
    steady = {index for index in last if all(len(c) > index and parse_number(c[index]) for _, c in rows[-3:])}
    return {index for index, count in balance.items() if count > 0} | steady


def _is_data(cells: Sequence[str], numeric: set[int]) -> bool:
    numbers = [bool(parse_number(cell)) for i, cell in enumerate(cells) if i in numeric and not is_missing(cell)]
    return not _COMMENT.match(cells[0]) and bool(numbers) and numbers[0] and 2 * sum(numbers) >= len(numbers)


def _gap_test(rows: list[Row], numeric: set[int]) -> _RowTest:
    """Tells a row that has lost its numbers from a title or a remark: it has a label or a date, as the data do."""

    @functools.cache
    def data() -> list[Sequence[str]]:
        return [
            cells for _, cells in rows[:SAMPLE_ROWS] + rows[SAMPLE_ROWS:][-SAMPLE_ROWS:] if _is_data(cells, numeric)
        ]

    @functools.cache
    def words(index: int) -> set[str]:
        """Those of a column in which most rows have one."""
        found = [cells[index].strip() for cells in data() if index < len(cells) and not is_missing(cells[index])]
        return set(found) if 2 * len(found) > len(data()) else set()

    def is_gap(cells: Sequence[str]) -> bool:
        present = {index for index, cell in enumerate(cells) if not is_missing(cell)}
        if not present or present & numeric or _COMMENT.match(cells[0]) or not all(map(words, present)):
            return False
        # A title or a remark starts in the first column, and leaves the others blank.
        first = cells[0].strip()
        return any(map(str.strip, cells[1:])) or first in words(0) or (len(cells) > 1 and bool(_DATE.match(first)))

    return is_gap


def _first_data_row(rows: list[Row], numeric: set[int], is_gap: _RowTest) -> int | None:
    def filled(cells: Sequence[str]) -> int:
        return sum(bool(cell.strip()) for cell in cells)

    first = None
    for index, (_, cells) in enumerate(rows):
        if first is None:
            first = index if _is_data(cells, numeric) else None
        elif index - first > 40:
            break
        elif is_gap(cells):
            continue
        elif not any(map(parse_number, cells)) and not all(map(is_missing, cells)) and not _COMMENT.match(cells[0]):
            # Numbers above a header are settings, if they are no table themselves.
            block = [row for _, row in rows[first:index]]
            ragged = all(filled(row) < filled(cells) for row in block) and len(block) < 5
            named = all(row[0].strip() and not parse_number(row[0]) for row in block) and filled(cells) > 2
            repeated = any(cells == row for _, row in rows[:first])
            if (ragged or named) and not repeated and any(_is_data(row, numeric) for _, row in rows[index:]):
                first = None
    if first is None:
        return None
    if first + 1 < len(rows) and _are_numbered_headings(rows[first][1], rows[first + 1][1]):
        return first + 1
    while first and (_is_spoilt_data(rows[first - 1][1], numeric) or is_gap(rows[first - 1][1])):
        first -= 1
    return first


def _is_spoilt_data(cells: Sequence[str], numeric: set[int]) -> bool:
    """Whether a row above the numbers is one of them, missing or mistyped, and must not pass for the header."""
    if all(map(is_missing, cells)):
        return not re.search("--|^-+$", "".join(cells))
    own = [cell.strip() for index, cell in enumerate(cells) if index in numeric and not is_missing(cell)]
    words = [cell for cell in own if not parse_number(cell)]
    mistyped = _MISTYPED if len(words) == len(own) else _MISTYPED_AMONG_NUMBERS
    return bool(words) and not _COMMENT.match(cells[0]) and all(map(mistyped.fullmatch, words))


def _are_numbered_headings(cells: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a row is `0,1,2` or `1,2,3` above fractions."""
    pairs = [(cell.strip(), under.strip()) for cell, under in zip(cells, below, strict=False) if cell.strip()]
    counts = any(all(cell == str(n) for n, (cell, _) in enumerate(pairs, first)) for first in (0, 1))
    return len(pairs) > 1 and counts and not any(under.lstrip("-").isdigit() for _, under in pairs)


def _without_remarks(rows: list[Row], above: list[Row], numeric: set[int], is_gap: _RowTest) -> list[Row]:
    """Leave out comments, repeats of the header, and the totals and closing words under a table."""
    repeats = {cells for _, cells in above}
    body = [
        row
        for row in rows
        if row[1][0][:1].isdigit()
        or not (row[1] in repeats or _COMMENT.match(row[1][0]) or (row[1][0][:4] in ("----", "====")))
    ]
    while len(body) > 1:
        cells = body[-1][1]
        first = next(filter(str.strip, cells)).strip()
        is_summary = _SUMMARY.match(first) and not _is_label(first, body, numeric)
        is_data = _is_data(cells, numeric) or is_gap(cells) or re.match(r"[-+]?\d+([.,]\d+\D*)?$", first)
        if is_data and not is_summary:
            break
        body.pop()
    return body


def _is_label(word: str, rows: list[Row], numeric: set[int]) -> bool:
    """Whether the last row's first word is a usual value of a text column, such as `std` for standing."""
    index = [cell.strip() for cell in rows[-1][1]].index(word)
    return index not in numeric and sum(index < len(cells) and cells[index].strip() == word for _, cells in rows) > 2


def _decimal_mark(path: Path, rows: list[Row], separator: str, option: str) -> str:
    """The mark of the cells that allow only one. `1,234` allows both."""
    votes: Counter[str] = Counter()
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        for cell in cells:
            if ("." in cell or "," in cell) and (number := parse_number(cell)):
                if len(number.by_mark) == 1:
                    votes.update(number.by_mark.keys())
                else:
                    doubtful.setdefault("," if "," in cell else ".", (line, cell.strip()))
        if votes.total() > SAMPLE_ROWS:
            break
    if votes:
        return votes.most_common(1)[0][0]
    customary = "," if separator == ";" else "."
    for mark, (line, cell) in doubtful.items():
        if mark != customary:
            raise InputError(
                f"{path}: line {line}: '{cell}' may have decimals or thousands; set {option}decimal to point or comma"
            )
    return customary if doubtful else "."


def _header(
    path: Path, above: list[Row], filled: list[int], separator: str
) -> tuple[dict[int, tuple[str, str]], list[str]]:
    """The name and unit of each column, and the remaining lines as titles."""

    def headings(cells: Sequence[str]) -> list[str]:
        words = [" ".join(cell.split()) for cell in cells]
        if (comment := _COMMENT.match(words[0])) and comment.end() < len(words[0]):
            words[0] = words[0][comment.end() :]
        if separator == " " and len(words) > len(filled):
            words = _join_words(words)
        return words

    def fits(words: list[str]) -> bool:
        named = [index for index, word in enumerate(words) if word]
        if separator == " ":
            return len(words) == len(filled)
        return len(filled) == 1 or named != [0]

    def is_unit(word: str) -> bool:
        return word.lower() in _NO_UNIT or word[0] + word[-1] in ("()", "[]") or parse_unit(word) is not None

    rows = {line: headings(cells) for line, cells in above if not cells[0].startswith("sep=")}
    comments = {line for line, cells in above if re.match(r"\s*(#|%|//)+\s*\w", cells[0])}
    last = next((line for line in reversed(rows) if line not in comments), None)
    settings = {line for line in comments if len(rows[line]) < len(filled) and any(map(parse_number, rows[line]))}
    lines = [line for line in rows if line not in comments or last is None or not fits(rows[last])]
    lines = [line for line in lines if line not in settings]  # such as `%geometry:640,480`
    units: list[str] = []
    if len(lines) > 1 and fits(rows[lines[-2]]) and all(map(is_unit, rows[lines[-1]])):
        units = ["" if word.strip("()[]").lower() in _NO_UNIT else word.strip("()[]") for word in rows.pop(lines.pop())]
        if separator == " ":  # the columns without a unit, such as a counter, come first
            units = [""] * (len(filled) - len(units)) + units
    names = rows.pop(lines[-1]) if lines and fits(rows[lines[-1]]) else []
    if separator == "," and names and filled[-1] >= len(names) and len(filled) == 2 * len(names):
        raise InputError(f"{path}: has twice as many columns as headings; with decimal commas, separate by semicolons")

    header = {}
    for index, (heading, listed_unit) in enumerate(itertools.zip_longest(names, units, fillvalue="")):
        name, unit = split_heading(heading)
        header[index] = name, listed_unit or unit
    return header, [" ".join(filter(None, words)) for words in rows.values()]


def _join_words(words: list[str]) -> list[str]:
    """Mend headings that were split at their own spaces, such as `Pulse number` or `G in uS`."""
    joined = words[:1]
    for word in words[1:]:
        if word.lower() in ("number", "no.", "#", "in", "/", "at", "@") or parse_unit(word) or parse_number(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _column(position: int, name: str, unit: str, cells: Sequence[str], mark: str) -> Column:
    values = _plain_numbers(cells, mark)
    if values is not None:
        return Column(position, name, unit, cells, values, None, numeric=True)

    numbers = {cell: number for cell in dict.fromkeys(cells) if (number := parse_number(cell))}
    # A column that was pasted in from elsewhere may have the other decimal mark throughout.
    marks = {own for number in numbers.values() if len(number.by_mark) == 1 for own in number.by_mark}
    mark = marks.pop() if len(marks) == 1 else mark
    symbol = next((number.symbol for number in numbers.values() if number.symbol), "")
    stated = parse_unit(unit)
    symbol, factor = stated or (symbol, 1.0)
    known = {
        cell: number.by_mark.get(mark, next(iter(number.by_mark.values()))) / (factor if number.symbol else 1)
        for cell, number in numbers.items()
        if number.symbol in ("", symbol)
    }
    words = {cell for cell in set(cells) if cell not in known and not is_missing(cell)}
    values = np.array([known.get(cell, np.nan) for cell in cells])
    values[np.isinf(values)] = np.nan
    text = np.flatnonzero([cell in words for cell in cells])
    numeric = bool(np.isfinite(values).sum() > len(text))
    return Column(position, name, unit or symbol * numeric, cells, values, int(text[0]) if len(text) else None, numeric)


def _plain_numbers(cells: Sequence[str], mark: str) -> np.ndarray | None:
    """The quick way, for a column that Python itself can read."""
    joined = "\0".join(cells)
    if "_" in joined or (mark == "," and "." in joined):
        return None
    if mark == ",":
        cells = joined.replace(",", ".").split("\0")
    try:
        values = np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None
    values[np.isinf(values)] = np.nan
    return values
