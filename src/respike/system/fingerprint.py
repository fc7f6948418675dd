"""A hash of the code that decides a result: a module, and the models and experiments that it imports."""

import ast
import functools
import hashlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from respike.system import behaviour
from respike.system.cache import Facts, cached, digest

_FOLLOWED = ("respike.models", "respike.experiments", "respike.figures")


class _Module(NamedTuple):
    file: Path
    code: str
    imports: list[str]


@functools.cache
def fingerprint(module: str) -> str:
    """Only behaviour counts, so a change to comments, docstrings or layout reruns nothing."""
    return hashlib.sha256(repr([(name, part.code) for name, part in _followed(module)]).encode()).hexdigest()


def source_files(module: str) -> list[Path]:
    """The files that the fingerprint of `module` covers."""
    return [part.file for _, part in _followed(module)]


def _followed(module: str) -> list[tuple[str, _Module]]:
    # In a package of the user's own, every import from that package is followed too.
    package = module.partition(".")[0]
    followed = _FOLLOWED if package == "respike" else (*_FOLLOWED, package, *_neighbours(package))
    roots = tuple(f"{root}." for root in followed)
    found: dict[str, _Module] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in found and (parsed := _parse(name)):
            found[name] = parsed
            pending += [other for other in parsed.imports if f"{other}.".startswith(roots)]
    return sorted(found.items())


def _neighbours(package: str) -> list[str]:
    """The modules and packages of the config folder that holds `package`, if one does."""
    spec = importlib.util.find_spec(package)
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    folders = [Path(place).parent for place in places if place and Path(place).with_name("experiment").is_dir()]
    entries = [entry for folder in folders for entry in folder.iterdir()]
    return [entry.stem for entry in entries if entry.suffix == ".py" or any(entry.glob("*.py"))]


@functools.cache
def _parse(module: str) -> _Module | None:
    spec = _find(module)
    if spec is None or not str(spec.origin).endswith(".py"):
        return None
    file = Path(str(spec.origin))
    source = file.read_bytes()

    def parsed(_folder: Path | None = None) -> Facts:
        tree = ast.parse(source, str(spec.origin))
        return {"imports": list(_imports(tree, spec.parent or "")), "code": behaviour.of(tree)}

    try:  # a plan covers two hundred modules, which take a second to parse
        facts = cached(("code", module, spec.origin), digest(source, sys.version, behaviour.VERSION), parsed).facts
    except OSError:
        facts = parsed()
    return _Module(file, facts["code"], facts["imports"])


def _find(module: str) -> importlib.machinery.ModuleSpec | None:
    """Like `importlib.util.find_spec`, but it does not import a paper's package to look inside."""
    parent = module.rpartition(".")[0]
    if parent in ("", "respike"):
        return importlib.util.find_spec(module)
    spec = _find(parent)
    if spec is None or spec.submodule_search_locations is None:
        return None
    return importlib.machinery.PathFinder.find_spec(module, list(spec.submodule_search_locations))


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names)
