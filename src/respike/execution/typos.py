"""A typo in an edited equation, as one line with its file, its line and its cause.

Brian2 sees equations as joined strings, so it cannot name their place. We look for the text that it refused among the
strings of the files that the protocol imports.
"""

import ast
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from respike.errors import InputError
from respike.system.fingerprint import source_files

_MOST_PLACES = 2  # one text can come from a statement and from an expression that is put into it
_LONGEST_CAUSE = 300
_SHORTEST_CLUE = 5
_ASIDES = (  # what a cause is clearer without
    r"\n.*\n *\^+",  # a copy of the line, underlined
    r"(?s)\sThe following base units.*",
    r" Perhaps you forgot a comma\?",
)

# Python that Brian2 lacks: a word of its error, what to look for, and what to say instead of that error.
_PYTHON = (
    ("BitXor", r"\^", "write a power as x**2, not x^2"),
    ("IfExp", r"\bif\b.*\belse\b", "equations have no `if`; write int(condition) * value"),
    ("'Attribute'", r"[A-Za-z_]\.[A-Za-z_]", "equations have no modules or attributes; write exp(x), not np.exp(x)"),
    ("'Subscript'", r"\w\[", "equations have no indexing with brackets"),
)
_NAMES = (  # the name that an error is about, and how a line uses it
    (r'identifier "(\w+)"', r"\b{}\b"),
    (r"specification refers to '(\w+)'", r":.*\b{}\b"),
    (r"flag '([^']+)'", r":.*\b{}\b"),
    (r"defining variable '(\w+)'", r"^d{}\s*/\s*dt"),
)


class _Line(NamedTuple):
    file: Path
    number: int
    text: str  # within its string, and without its comment


@contextmanager
def explained(protocol: str) -> Iterator[None]:
    """Raise `InputError` where Brian2 refuses the model of `protocol`, or where its Python names something unknown."""
    try:
        yield
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:
        if message := _explanation(error, source_files(protocol)):
            raise InputError(message) from None  # Brian2's own error holds the network, and cannot leave a worker
        raise


def _explanation(error: BaseException, files: list[Path]) -> str | None:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename) in files]
    if not own:
        return None
    place = f"{_shown(own[-1].filename)}, line {own[-1].lineno}"
    if isinstance(error, SyntaxError) and Path(error.filename or "").is_file():
        return None
    if isinstance(error, NotImplementedError) and error.args and own[-1] is frames[-1]:
        return str(error)  # a model's own words about an edit that it cannot follow
    if not any("brian2" in Path(frame.filename).parts for frame in frames[frames.index(own[-1]) :]):
        is_typo = isinstance(error, NameError | ImportError) or own[-1].name == "<module>"
        return f"{place}: {error}" if is_typo else None

    from brian2 import BrianLogger

    BrianLogger.suppress_name("unused_brian_object")  # it would warn about each part of the abandoned network
    errors = list(_chain(error))
    lines, cause = _find(errors, [line for file in files for line in _string_lines(file)])
    subject = f"Brian2 cannot run {name}" if (name := getattr(error, "_brian_objname", "")) else "Brian2 refuses it"
    if 0 < len(lines) <= _MOST_PLACES:
        place = " or ".join(f"{_shown(line.file)}, line {line.number}" for line in lines)
        place += f", `{lines[0].text}`" * (len(lines) == 1)
    elif equations := sorted({_shown(line.file) for line in lines})[:_MOST_PLACES]:
        place = " or ".join(equations)
    return f"{place}: {subject}: {cause}"


def _find(errors: list[BaseException], lines: list[_Line]) -> tuple[list[_Line], str]:
    """The lines that these errors may be about, and the cause in words."""
    said, cause = " ".join(map(str, errors)), _cause(errors[-1])
    for word, pattern, advice in _PYTHON:
        if word in said:
            found = [line for line in lines if re.search(pattern, line.text)]
            return _narrowed(found, errors), advice
    for name, use in _NAMES:
        if named := re.search(name, said):
            found = [line for line in lines if re.search(use.format(re.escape(named[1])), line.text)]
            return _narrowed(found, errors), cause
    found = _matching(lines, errors)
    refused = getattr(errors[-1], "text", None) or ""
    if unfinished := [line for line in found if _lacks_unit(line.text, refused)]:
        return unfinished, "the equation needs its unit at the end, as in `: volt`, or `: 1` if it has none"
    return found, cause


def _lacks_unit(line: str, refused: str) -> bool:
    """Brian2 reads on until it meets a colon, so it then refuses the expression together with the next line."""
    expression, refused = _squeezed(line.partition("=")[2]), _squeezed(refused)
    return bool(expression) and ":" not in line and refused != expression and refused.startswith(expression)


def _narrowed(lines: list[_Line], errors: list[BaseException]) -> list[_Line]:
    return (len(lines) > 1 and _matching(lines, errors)) or lines


def _matching(lines: list[_Line], errors: list[BaseException]) -> list[_Line]:
    """The lines that hold the innermost text that Brian2 was working on, or that this text was put together from."""
    found: list[_Line] = []
    for clue in map(_squeezed, _clues(errors)):
        here = [line for line in found or lines if clue in _squeezed(line.text) or _is_part(line.text, clue)]
        if here and len(found := here) <= _MOST_PLACES:
            break
    return found


def _is_part(line: str, clue: str) -> bool:
    expression = _squeezed(re.sub(r"^[\w/ ]+[-+*/]?=(?!=)|:.*", "", line))
    pieces = re.split(r"\{\w+\}", expression)
    return len("".join(pieces)) >= 2 * _SHORTEST_CLUE and all(piece in clue for piece in pieces)


def _clues(errors: list[BaseException]) -> Iterator[str]:
    for error in reversed(errors):
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        texts = [getattr(error, "text", None), getattr(error, "line", None)]
        texts += [frame.f_locals.get(name) for frame in frames[::-1] for name in ("expr", "line", "code", "condition")]
        yield from (
            text for text in texts if isinstance(text, str) and len(text) >= _SHORTEST_CLUE if "\n" not in text.strip()
        )


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _cause(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else error.args[0] if isinstance(error, KeyError) else error
    cause = re.sub(r"Re:\('.*\)\?='\)", "assignment operator", str(text))  # Brian2 2.9 shows the pattern
    for aside in _ASIDES:
        cause = re.sub(aside, "", cause)
    return " ".join(cause.split())[:_LONGEST_CAUSE]


def _string_lines(file: Path) -> Iterator[_Line]:
    source = file.read_text(encoding="utf-8", errors="replace")
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    pieces = [piece for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values]
    skipped = set(map(id, docstrings + pieces))
    for node in nodes:
        if isinstance(node, ast.Constant | ast.JoinedStr) and id(node) not in skipped:
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            whole = "".join(str(part.value) if isinstance(part, ast.Constant) else "{field}" for part in parts)
            for offset, line in enumerate(whole.split("\n")):
                if re.search(r"[-=:<>*/(^]", text := line.partition("#")[0].strip()):
                    yield _Line(file, min(node.lineno + offset, node.end_lineno or node.lineno), text)


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _shown(file: str | Path) -> str:
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
