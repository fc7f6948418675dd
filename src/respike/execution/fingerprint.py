"""A hash of the code that decides a result: a module, and the models and experiments that it imports."""

import ast
import functools
import hashlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Iterator
from pathlib import Path

from respike.system.cache import Facts, cached, digest

_FOLLOWED = ("respike.models", "respike.experiments", "respike.figures")


@functools.cache
def fingerprint(module: str) -> str:
    """Comments and layout do not count, so tidying a file reruns nothing."""
    # In a package of the user's own, every import from that package is followed too.
    package = module.partition(".")[0]
    followed = _FOLLOWED if package == "respike" else (*_FOLLOWED, package, *_neighbours(package))
    trees: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in trees and (parsed := _parse(name)):
            trees[name], imports = parsed
            pending += [other for other in imports if any(f"{other}.".startswith(f"{root}.") for root in followed)]
    return hashlib.sha256(repr(sorted(trees.items())).encode()).hexdigest()


def _neighbours(package: str) -> list[str]:
    """The modules and packages of the config folder that holds `package`, if one does."""
    spec = importlib.util.find_spec(package)
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    folders = [Path(place).parent for place in places if place and Path(place).with_name("experiment").is_dir()]
    entries = [entry for folder in folders for entry in folder.iterdir()]
    return [entry.stem for entry in entries if entry.suffix == ".py" or any(entry.glob("*.py"))]


@functools.cache
def _parse(module: str) -> tuple[str, list[str]] | None:
    spec = _find(module)
    if spec is None or not str(spec.origin).endswith(".py"):
        return None
    source = Path(str(spec.origin)).read_bytes()

    def parsed(_folder: Path | None = None) -> Facts:
        tree = ast.parse(source, str(spec.origin))
        return {"code": ast.unparse(tree), "imports": list(_imports(tree, spec.parent or ""))}

    try:  # a plan covers two hundred modules, which take a second to parse
        facts = cached(("code", module, spec.origin), digest(source, sys.version), parsed).facts
    except OSError:
        facts = parsed()
    return facts["code"], facts["imports"]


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
