"""YAML files as people save them, in any encoding."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import yaml

from respike.errors import InputError

_LARGEST_FILE = 1_000_000  # bytes
_DEEPEST, _MOST_VALUES = 30, 200_000
_COMMENT = re.compile(rb"^([^#'\"\n]*)((?:^|\s)#.*)", re.MULTILINE)
_MICRO = re.compile(rb"(?<=[\d\s*])(\x83\xca|\xa6\xcc|\xa5\xec|\xa3\x67)(?=[sSAFVWCJ]\b)")  # in East Asian code pages


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Safe YAML in which, as for Hydra, `1e-3` is a number, a date is text and a repeated key is a mistake."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = Counter(key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode))
        if repeated := [key for key, count in keys.items() if count > 1]:
            raise yaml.YAMLError(f"it gives {repeated[0]} twice")
        return super().construct_mapping(node, deep)


_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_yaml_str)
_Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789")


def decoded(raw: bytes) -> str:
    """The text of a config file. In a legacy code page, all that matters outside comments is the micro of a unit."""
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raw = _COMMENT.sub(lambda line: line[1] + line[2].decode("ascii", "ignore").encode(), raw)
        text = _MICRO.sub(b"u", raw).decode("cp1252", "replace")
    return text.replace("\N{NO-BREAK SPACE}", " ")


def read_yaml(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path} is above the limit of 1 MB for a config file")
    text = decoded(path.read_bytes())
    try:
        _check_extent(text)
        content = yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError, KeyError) as error:  # the last two for a tag, as in `!!int x`
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold lines of the form `key: value`")
    return content


def _check_extent(text: str) -> None:
    """Refuse what is too deep for recursion, or what its aliases would blow up, before anything is built."""
    values, enclosing = 0, []
    sizes: dict[str | None, int] = {}  # by anchor
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            enclosing.append((event.anchor, values))
            sizes[event.anchor] = _MOST_VALUES  # until it ends, since it cannot hold itself
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, first = enclosing.pop()
            sizes[anchor] = values - first
        values += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(enclosing) > _DEEPEST:
            raise yaml.YAMLError(f"it is nested more than {_DEEPEST} levels deep")
        if values > _MOST_VALUES:
            raise yaml.YAMLError(f"it holds more than {_MOST_VALUES:,} values")
