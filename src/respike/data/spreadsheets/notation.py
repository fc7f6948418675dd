"""Numbers and units as people write them in the cells of a table."""

import re
import unicodedata
from typing import NamedTuple

_MISSING = {"", "-", "--", "---", "\u2013", "\u2014", ".", "?", "na", "n/a", "n.a.", "nan", "-nan", "null", "none"}
_MISSING |= {"<na>", "\\n", "#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#null!", "inf", "+inf", "-inf"}

_PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_PREFIXES |= {"pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "kilo": 1e3, "mega": 1e6, "meg": 1e6}
_SPELLINGS = {
    "S": "S|(?i:siemens|mhos?)",
    "ohm": "\u03a9|\u03c9|(?i:ohms?)",
    "A": "A|(?i:amps?|amperes?)",
    "V": "V|(?i:volts?)",
    "s": "s|(?i:secs?|seconds?)",
    "Hz": "(?i:hz|hertz)",
    "g": "g",
    "m/s^2": r"m ?/ ?s(?:ec)?(?:\^|\*\*)?2|m/s/s|m[ .\u00b7]?s\^?-2|mps2",
}
_UNITS = {symbol: re.compile(rf"([A-Za-z]*?)[ -]?(?:{spelling})") for symbol, spelling in _SPELLINGS.items()}
_POWER_OF_TEN = re.compile(r"[x\u00d7*]? ?(?:10\^?|1[eE])(-?\d{1,2}) ?(\D.*)")

_NUMBER = re.compile(
    r"([-+]?) ?(\d(?:[\d.,' ]*\d)?\.?|[.,]\d+)(?: ?(?:[eEdD]|[x\u00d7*] ?10\^?)([-+]?\d{1,3}))? ?(\D\S*)?", re.ASCII
)
_DIGITS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[,' ]\d{2,3})*[,' ]\d{3})(?:\.(\d*))?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?"),
}
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u03bc": "u", "\u039c": "u"})

_WIDE_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d\u3010\u3011", "()[][]")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,_\s]\s*)([^\s,_]+)")


class Unit(NamedTuple):
    symbol: str
    factor: float


class Number(NamedTuple):
    """A cell's value under each decimal mark that it allows, and the symbol of the unit written after it."""

    by_mark: dict[str, float]
    symbol: str


def plain(text: str) -> str:
    """Text with one spelling for micro, ohm, minus, spaces and digits."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)).strip()


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def parse_unit(text: str) -> Unit | None:
    """`uS`, `kOhm`, `milliseconds` or `1e-6 A` as a symbol and a factor."""
    text, scale = plain(text), 1.0
    if power := _POWER_OF_TEN.fullmatch(text):
        text, scale = power[2], 10.0 ** int(power[1])
    for symbol, pattern in _UNITS.items():
        if match := pattern.fullmatch(text):
            prefix = match[1] if len(match[1]) < 2 else match[1].lower()
            if prefix in _PREFIXES:
                return Unit(symbol, scale * _PREFIXES[prefix])
    return None


def parse_number(cell: str) -> Number | None:
    """`1.5e-6`, `1 234,5`, `4.7k` or `12 uS`. A prefix is multiplied in."""
    text = plain(cell).lstrip("'")
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if not match:
        return None
    sign, digits, exponent, suffix = match.groups("")
    unit = Unit("", _PREFIXES[suffix]) if suffix in _PREFIXES else parse_unit(suffix)
    if not unit:
        return None
    by_mark = {}
    for mark, pattern in _DIGITS.items():
        # Nobody groups thousands in front of an exponent.
        if (parts := pattern.fullmatch(digits)) and not (exponent and parts[1] and not parts[1].isdigit()):
            whole = "".join(filter(str.isdigit, parts[1]))
            by_mark[mark] = float(f"{sign}0{whole}.{parts[2] or 0}e{exponent or 0}") * unit.factor
    return Number(by_mark, unit.symbol) if by_mark else None


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in `G (uS)`, `G [uS]`, `G / uS`, `G in uS` or `G_uS`. An unknown unit needs brackets."""
    heading = heading.translate(_WIDE_BRACKETS)
    brackets = list(_BRACKETS.finditer(heading))
    known = [match for match in brackets if parse_unit(match[1])]
    last = _LAST_WORD.fullmatch(heading) if len(heading) < 200 else None
    # The V of "read at 0.1 V" belongs to its number.
    if not known and last and parse_unit(last[2]) and not re.search(r"(\d[.,]|[@=]|\bat) ?-?\d+$", last[1]):
        return last[1], last[2]
    for match in known or [match for match in brackets if not re.search(r"\d", match[1])][-1:]:
        return " ".join(f"{heading[: match.start()]} {heading[match.end() :]}".split()), match[1].strip()
    return heading, ""
