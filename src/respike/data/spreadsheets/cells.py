"""A text file or a workbook as rows of text cells: encoding, separator and sheet are settled here."""

import codecs
import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from respike.data.spreadsheets.notation import parse_number, parse_unit
from respike.errors import InputError

MAX_BYTES = 500_000_000  # of a text file, or of a workbook once unpacked
MAX_CELLS = 25_000_000
MAX_COLUMNS = 16_384  # as in Excel
SAMPLE_ROWS = 400  # the layout is judged from the top of a file

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = "cp1252", "cp932", "gbk", "cp949", "cp437", "mac_roman", "cp1253"
_SPECIAL_UNIT = re.compile(
    r"(?<![^\W_])(?:[\u00b5\u03bc][SAVs]|[kKM]?[\u03a9\u2126]|m/s(?:ec)?\u00b2|\u33a8)(?![^\W_])"
)
_WORD = re.compile(r'"[^"]*"|(?:^\s*[#%]+\s*)?\S+(?: [(\[][^)\]]*[)\]](?!\S))?')
_COMMA_PAIR = re.compile(r"([-+]?\d+)(?:,(\d+)([eE][-+]?\d+)?)?")
_CLOSED_BY_SEMICOLON = re.compile(r"(?:[^,;]*+(?:,[^,;]*+){2,}; *+)+")  # as loggers write `1.5,2.5,3.5;`
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')

Row = tuple[int, tuple[str, ...]]  # the line number and the cells


@dataclass(frozen=True)
class Cells:
    rows: list[Row]  # without the blank ones
    separator: str  # empty for a workbook or a single column
    form: str


def read_cells(path: Path, encoding: str | None, decimal: str | None, sheet: str | None, option: str) -> Cells:
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a table")
    try:
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if max(len(content), path.stat().st_size) > MAX_BYTES:
        raise InputError(f"{path}: is above the limit of {MAX_BYTES // 10**6} MB")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or password-protected Excel file; save it as plain xlsx or as CSV")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(path, content, sheet, option)

    text, encoding = _decode(path, content, encoding, option)
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    if re.search(r"[\0-\x08]", text[:100_000]):
        raise InputError(f"{path}: is neither text nor an xlsx workbook")
    if text.count("\n") > MAX_CELLS:
        raise _too_many_cells(path)
    top = [line.rstrip("\n") for line in itertools.islice(filter(str.strip, io.StringIO(text[:2_000_000])), 200)]
    closed = sum(bool(_CLOSED_BY_SEMICOLON.fullmatch(line)) for line in top) > len(top) / 2
    if closed:
        text, top = re.sub(r"(?m); *$", "", text), [line.partition(";")[0] for line in top]
    separator = _separator(top)
    if separator == "," and _commas_are_decimal(path, top, decimal, option):
        separator = ""
    if separator and separator != " " and text.count(separator) > MAX_CELLS:
        raise _too_many_cells(path)
    rows = _aligned(text) if separator == " " else _delimited(path, text, separator or "\0")
    if closed and ";" in text:
        rows = (record for row in rows for record in _records(row))
    layout = f"separated by {SEPARATORS[separator]}" if separator else "in one column"
    return Cells(_collect(path, rows), separator, f"{encoding} text {layout}")


def _records(row: Row) -> Iterator[Row]:
    """A logger that drops a line break leaves two records on a line, with the semicolon between them."""
    line, cells = row
    return ((line, tuple(record.split("\0"))) for record in "\0".join(cells).split(";"))


def _too_many_cells(path: Path) -> InputError:
    return InputError(f"{path}: is above the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns")


def _collect(path: Path, rows: Iterable[Row]) -> list[Row]:
    kept, width = [], 1
    for count, row in enumerate(rows, 1):
        width = max(width, len(row[1]))
        if width > MAX_COLUMNS or count * width > MAX_CELLS:
            raise _too_many_cells(path)
        if "".join(row[1]).strip():
            kept.append(row)
    return kept


def _decode(path: Path, content: bytes, encoding: str | None, option: str) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKED_ENCODINGS.items() if content.startswith(mark)), encoding)
    encoding = encoding or _guess_encoding(content)
    try:
        return content.decode(encoding), encoding
    except LookupError:
        raise InputError(f"{path}: '{encoding}' is not a known encoding; try cp1252 or utf-16") from None
    except UnicodeError:
        raise InputError(f"{path}: is not {encoding} text; name its encoding with {option}encoding") from None


def _guess_encoding(content: bytes) -> str:
    top = content[:4000]
    even, odd = top[::2].count(0), top[1::2].count(0)
    if abs(even - odd) > len(top) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeError:
        pass
    else:
        return "utf-8"

    # Statistics fail on the one or two special bytes of a table, but those are mostly a unit's micro, ohm or square.
    special = b"\n".join(itertools.islice((line for line in io.BytesIO(content) if not line.isascii()), 200))[:100_000]
    for page in _CODE_PAGES:
        text = special.decode(page, errors="replace")
        if "\ufffd" not in text and _SPECIAL_UNIT.search(text):
            return page
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", special):
        import charset_normalizer

        if best := charset_normalizer.from_bytes(special, cp_exclusion=["utf_16_le", "utf_16_be"]).best():
            return best.encoding
        return "latin-1"
    return "cp1252"


def _separator(lines: list[str]) -> str:
    """Each line votes for the separator that leaves most of its digits in whole numbers."""
    if lines and (declared := re.match(r'"?sep=([\t;|,])', lines[0])):
        return declared[1]

    def digits_in_numbers(line: str, separator: str) -> int:
        cells = line.split(" ") if separator == " " else next(csv.reader([line], delimiter=separator))
        if len(cells) < 2 or (separator == " " and sum(map(bool, cells)) < 2):
            return 0
        return sum(sum(map(str.isdigit, cell)) for cell in cells if parse_number(cell.strip(' "')))

    votes: Counter[str] = Counter()
    digits: Counter[str] = Counter()  # so that titles with a number in them cannot outvote a short table
    for line in (line[:2000] for line in lines):
        scores = {separator: digits_in_numbers(line, separator) for separator in SEPARATORS if separator in line}
        best = max(scores, key=scores.__getitem__, default="")
        alone = parse_number(line.strip(' "'))
        if scores.get(best) and not (best == " " and alone and alone.symbol):
            votes[best] += 1
            digits[best] += scores[best]
        elif alone:
            votes[""] += 1
    winner = max(digits, key=digits.__getitem__, default="")
    # A few votes among single numbers come from titles; more are the full rows of ragged columns.
    return "" if votes[winner] < min(votes[""], 3) else winner


def _commas_are_decimal(path: Path, lines: list[str], decimal: str | None, option: str) -> bool:
    """Whether lines such as `12,5` hold one number or two."""
    matches = [_COMMA_PAIR.fullmatch(line.strip()) for line in lines]
    pairs = [match for match in matches if match]
    others = [line for line, match in zip(lines, matches, strict=True) if not match]
    if len(pairs) <= sum(any(map(parse_number, line.split(","))) for line in others):
        return False
    if decimal:
        return decimal == ","
    if any(pair[2] and re.match(r"0\d", pair[2]) for pair in pairs):
        return True
    if any(re.fullmatch(r"[-+\d.eE]*,[-+\d.,eE]*", line.strip()) for line in others):
        return False
    steps = {int(after[1]) - int(before[1]) for before, after in itertools.pairwise(pairs)}
    if steps == {1} and int(pairs[0][1]) in (0, 1):
        return False
    if first := matches.index(pairs[0]):
        heading = next(csv.reader([lines[first - 1][:2000]]))
        return len(heading) == 1 or (heading[1].startswith(" ") and parse_unit(heading[1]) is not None)
    if steps == {0} or all(pair[3] for pair in pairs) or not all(pair[2] for pair in pairs):
        return True
    raise InputError(
        f"{path}: '{pairs[0][0]}' may be one number or two; set {option}decimal to comma for one, or to point for two"
    )


def _delimited(path: Path, text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 4:
                raise csv.Error
            yield line, tuple(cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}: line {line} has a quote that is never closed, or an endless cell") from None


def _aligned(text: str) -> Iterator[Row]:
    """Split at spaces. In a short row of numbers, each goes to the column that it stands under."""
    full, width = "", 0
    for number, line in enumerate(io.StringIO(text), 1):
        line = line.rstrip("\n")
        cells = [word.strip('"') for word in _WORD.findall(line)] if re.search(r'["#%(\[]', line) else line.split()
        if len(cells) == width or (len(cells) > width and parse_number(cells[0])):
            full, width = line, len(cells)
        elif 0 < len(cells) < width and all(map(parse_number, cells)):
            cells = _place(line, full) or cells
        yield number, tuple(cells)


def _place(line: str, full: str) -> list[str] | None:
    if full == " ".join(full.split()) and line.count(" ") <= full.count(" "):
        return line.split(" ")
    centres = [sum(word.span()) for word in _WORD.finditer(full)]
    cells = [""] * len(centres)
    for word in _WORD.finditer(line):
        distances = [abs(centre - sum(word.span())) for centre in centres]
        column = distances.index(min(distances))
        if cells[column]:
            return None
        cells[column] = word[0]
    return cells


def _workbook(path: Path, content: bytes, name: str | None, option: str) -> Cells:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            # zipfile never unpacks more than an entry declares, so the declared sizes bound the work.
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise InputError(f"{path}: unpacks to more than the limit of {MAX_BYTES // 10**6} MB")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            sheet = _choose_sheet(path, book.worksheets, name, option)
            if formula := _UNCALCULATED.search(archive.read(sheet._worksheet_path)):
                cell = formula[1].decode()
                raise InputError(f"{path}: the formula in {cell} has no stored result; save it from a spreadsheet")
            return Cells(_collect(path, _sheet_rows(sheet)), "", f"sheet {sheet.title!r} of a workbook")
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip layers raise
        raise InputError(f"{path}: is damaged, or not an xlsx workbook; save it as xlsx or as CSV") from error


def _choose_sheet(path: Path, sheets: list[Any], name: str | None, option: str) -> Any:
    def rows_of_numbers(sheet: Any) -> int:
        return sum(any(map(parse_number, cells)) for _, cells in itertools.islice(_sheet_rows(sheet), SAMPLE_ROWS))

    if name is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        sheets = [sheet for sheet in visible if rows_of_numbers(sheet) > 2] or visible[:1]
    chosen = [sheet for sheet in sheets if name is None or sheet.title.casefold() == name.casefold()]
    if len(chosen) != 1:
        problem = "has several sheets of numbers" if name is None else f"has no sheet {name!r}"
        raise InputError(f"{path}: {problem}; set {option}sheet to one of {', '.join(repr(s.title) for s in sheets)}")
    return chosen[0]


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers declare a wrong size
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        yield number, tuple(map(_cell_text, values))


def _cell_text(value: object) -> str:
    text = "" if value is None else str(value)
    # A fourth decimal keeps a true number such as 1.234 from being taken for thousands.
    return text + "0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
