"""Hydra's part: overrides in, one plain resolved config out. The command line and the Snakefile both come here."""

import copy
import functools
import hashlib
import itertools
import json
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import respike.conf
from respike.configuration.validation import unknown_key
from respike.configuration.yaml_files import decoded, read_yaml
from respike.errors import InputError, nearest
from respike.system.console import notice

Overrides = Mapping[str, Any]  # a dotted key and its value, or a config group and its option: a name, file or mapping

CONF = Path(respike.conf.__file__).parent
_PARTS = ("engine", "model", "memristor", "data", "measured", "chip")  # groups that fill the key of their name
GROUPS = ("experiment", "preset", *_PARTS)

_BASED_ON = {"laptop": "paper"}  # a preset, and the one whose values it takes where it has none
_HEADER = "`# @package _global_` as its first line"
_FILE_FORMAT = 1  # of a user's file that stands for a group's option, such as a fitted device
_LARGEST_SWEEP = 100_000
_OTHER_RESOLVER = re.compile(r"\$\{(?!by_preset:|times:)[^:{}]*:")  # such as ${oc.env:HOME}


def for_preset(choices: Any, preset: str) -> Any:
    """Pick from `{smoke: 1, default: 10}`. Anything else holds for every preset."""
    if not isinstance(choices, Mapping):
        return choices
    return next((choices[name] for name in (preset, _BASED_ON.get(preset), "default") if name in choices), None)


OmegaConf.register_new_resolver("by_preset", lambda choices, *, _root_: for_preset(choices, _root_.preset))
OmegaConf.register_new_resolver("times", lambda factor, value: factor * value)


def adopt(config_dir: Path | None) -> Path | None:
    """Take on a user's folder that is laid out like `conf/`, and let its Python modules be imported."""
    if config_dir is None:
        return None
    folder = config_dir.expanduser().absolute()
    if not folder.is_dir():
        raise InputError(f"--config-dir {config_dir}: no such folder")
    for file in _option_files(folder):
        own = CONF / file.relative_to(folder)
        if own.exists() and own.read_bytes() != file.read_bytes():
            notice(f"{file} is not used, because respike has an option of that name; rename it")
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, so that no file of the user's hides a library
    return folder


def _option_files(folder: Path) -> list[Path]:
    return sorted(file for group in GROUPS for file in (folder / group).glob("[!.]*.yaml"))


def options(group: str, config_dir: Path | None = None) -> list[str]:
    folders = [CONF, config_dir] if config_dir else [CONF]
    return sorted({file.stem for folder in folders for file in (folder / group).glob("[!.]*.yaml")})


def parse(words: Sequence[str], multirun: bool = False) -> list[dict[str, Any]]:
    """The overrides of each run that `key=value` words ask for. Only a multirun may ask for several."""
    axes: dict[str, list[Any]] = {}
    for word in words:
        key, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"'{word}' is not an override; write key=value")
        key = key.lstrip("+")
        axes[key] = _values(key, text, multirun)
        if len(axes[key]) != 1 and not multirun:
            raise InputError(
                f"'{word}' gives several values; only `respike run -m` sweeps them, and decimals take a point"
            )
    return crossed(axes)


def crossed(axes: Mapping[str, Sequence[Any]], repeats: int = 1) -> list[dict[str, Any]]:
    """Every combination of the keys' values. The last key changes fastest."""
    combinations = list(itertools.islice(itertools.product(*axes.values()), _LARGEST_SWEEP + 1))
    if not 0 < len(combinations) * repeats <= _LARGEST_SWEEP:
        raise InputError(f"a sweep must hold from 1 to {_LARGEST_SWEEP:,} runs")
    return [dict(zip(axes, values, strict=True)) for values in combinations]


def _values(key: str, text: str, multirun: bool) -> list[Any]:
    if (key.endswith("path") and text != "null") or _is_file(text.strip("'\"")):
        # File names are taken as typed: Hydra's grammar would trip over brackets, accents and dollar signs.
        quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
        names = [text[1:-1]] if quoted else text.split(",") if multirun else [text]
        return names if key in GROUPS else [name.replace("${", r"\${") for name in names]
    try:
        override = OverridesParser.create().parse_override(f"key={text}")
    except HydraException:
        return [text]  # such as 5µs; validation will judge it
    if override.is_discrete_sweep():
        values = itertools.islice(override.sweep_iterator(), _LARGEST_SWEEP + 1)
        return [getattr(value, "text", value) for value in values]
    return [text if override.is_sweep_override() else override.value()]


def resolve(overrides: Overrides, config_dir: Path | None = None) -> dict[str, Any]:
    """Compose the config, apply the overrides and resolve its interpolations."""
    config = copy.deepcopy(_composed(overrides, config_dir))
    keys = [*GROUPS, *_keys(OmegaConf.to_container(config))]
    try:
        for part in _PARTS:  # Hydra lets the experiment's values win, which would ignore the user's in silence
            if part in overrides and isinstance(config.get(part), DictConfig):
                config[part].merge_with(_users_keys(part, overrides[part], config_dir))
        for key, value in overrides.items():
            part = key.rpartition(".")[0]  # a user's file may leave out an optional key, which validation knows
            if key not in keys and not (part in _PARTS and part in overrides and part in config):
                raise unknown_key(key, keys)
            if key not in GROUPS:
                OmegaConf.update(config, key, value)
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    if "protocol" not in resolved:
        raise InputError(f"experiment={overrides['experiment']} needs the key protocol, and {_HEADER}")
    return resolved


def valid_keys(overrides: Overrides, config_dir: Path | None = None) -> list[str]:
    """The keys of the config that the overrides choose."""
    return list(_keys(OmegaConf.to_container(_composed(overrides, config_dir))))


def digest(overrides: Overrides, config_dir: Path | None = None) -> str:
    """A short name for a set of overrides. It covers the content of the files among them."""
    named = {key: _option(key, value, config_dir) if key in GROUPS else value for key, value in overrides.items()}
    return hashlib.sha256(json.dumps(named, sort_keys=True).encode()).hexdigest()[:8]


def self_contained(overrides: Overrides) -> str | None:
    """A text that, with `conf/`, decides what the overrides resolve to. None if anything else may have a say."""
    parts: list[Any] = list(overrides.items())
    for group in GROUPS:
        if (content := _given(option := overrides.get(group))) is not None:
            parts.append(content)
            if "defaults" in content:
                return None
        elif group in overrides and not (CONF / group / f"{option}.yaml").is_file():
            return None
    return None if _OTHER_RESOLVER.search(text := repr(parts)) else text


def _keys(tree: Any, prefix: str = "") -> Iterator[str]:
    for name, value in tree.items():
        yield f"{prefix}{name}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{name}.")


def _composed(overrides: Overrides, config_dir: Path | None) -> DictConfig:
    if "experiment" not in overrides:
        raise InputError(f"choose an experiment with experiment=NAME: {', '.join(options('experiment', config_dir))}")
    choices = [f"{group}={_option(group, overrides[group], config_dir)}" for group in GROUPS if group in overrides]
    return _compose(tuple(choices), config_dir)


@functools.cache  # composing costs a tenth of a second, and the runs of a sweep differ only in values
def _compose(choices: tuple[str, ...], config_dir: Path | None) -> DictConfig:
    try:
        with _search_path(config_dir) as search_path, initialize_config_module("respike.conf", version_base="1.3"):
            config = compose("config", [*choices, *search_path])
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        cause = f"an experiment needs {_HEADER}" if "@experiment." in str(error) else " ".join(str(error).split())
        raise InputError(f"cannot compose {' '.join(choices)}: {cause}") from None
    OmegaConf.set_struct(config, False)  # `resolve` and the validation refuse unknown keys, and name the nearest
    for file in CONF.glob("defaults/*.yaml"):  # optional keys, which a device file or any other option may leave out
        if isinstance(chosen := config.get(file.stem), DictConfig):
            config[file.stem] = OmegaConf.merge(read_yaml(file), chosen)
    return config


@contextmanager
def _search_path(config_dir: Path | None) -> Iterator[list[str]]:
    """Hydra reads only plain UTF-8, so it gets a clean copy of each file of the user's that was saved otherwise."""
    if config_dir is None:
        yield []
        return
    with tempfile.TemporaryDirectory() as clean:
        for file in _option_files(config_dir):
            raw = file.read_bytes()
            if (text := re.sub(r"\A\s*---\s*\n", "", decoded(raw)).encode()) != raw:  # it would hide the header
                (twin := clean / file.relative_to(config_dir)).parent.mkdir(exist_ok=True)
                twin.write_bytes(text)
        folders = [f"file://{folder}" for folder in (clean, config_dir)]
        yield [f"hydra.searchpath={json.dumps(folders, ensure_ascii=False)}"]


def _is_file(option: str) -> bool:
    return option.lower().endswith((".yaml", ".yml"))


def _given(option: Any) -> dict[str, Any] | None:
    """The keys of an option that is a mapping or a file, and not a name."""
    if isinstance(option, Mapping):
        content = dict(option)
    elif _is_file(str(option)):
        content = read_yaml(Path(str(option)).expanduser())
    else:
        return None
    if str(version := content.pop("format", _FILE_FORMAT)).removesuffix(".0") != str(_FILE_FORMAT):
        name = "the mapping" if isinstance(option, Mapping) else option
        raise InputError(f"{name} has format {version}, and this release reads format {_FILE_FORMAT}; upgrade respike")
    return content


def _users_keys(group: str, option: Any, config_dir: Path | None) -> dict[str, Any]:
    """What the user wrote for a part of the config: in a mapping, in a file, or in an option of their folder."""
    content = _given(option)
    if content is None and config_dir and not (CONF / group / f"{option}.yaml").exists():
        file = config_dir / group / f"{option}.yaml"
        content = {} if "@package" in decoded(file.read_bytes()) else read_yaml(file)
    return {key: value for key, value in (content or {}).items() if key != "defaults"}


def _option(group: str, option: Any, config_dir: Path | None) -> str:
    """The name under which Hydra finds a group's option."""
    if (content := _given(option)) is None:
        if str(option) not in (valid := options(group, config_dir)):
            raise InputError(f"{group}={option} is unknown; the nearest valid one is '{nearest(str(option), valid)}'")
        return str(option)
    name = "file_" + hashlib.sha256(repr(content).encode()).hexdigest()[:16]
    try:
        ConfigStore.instance().store(name, content, group=group)
    except OmegaConfBaseException as error:
        source = group if isinstance(option, Mapping) else option
        raise InputError(f"{source}: {str(error).splitlines()[0]}") from None
    return name
