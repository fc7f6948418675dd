"""`respike data`: show where each data set would come from, or fetch one."""

import argparse
import importlib
from typing import Any

from respike.configuration.composition import CONF, options
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.errors import InputError, nearest
from respike.system.files import data_folder


def main(arguments: list[str]) -> None:
    description = "Show each data set, its basis and where it would come from. Only `fetch` downloads anything."
    parser = argparse.ArgumentParser("respike data", description=description)
    fetch = parser.add_subparsers(dest="action").add_parser("fetch", help="download a set, whatever its size")
    fetch.add_argument("name", help=f"one of {', '.join(options('data'))}, or tonic:NAME")
    chosen = parser.parse_args(arguments)
    if chosen.action == "fetch":
        data = _settings(chosen.name)
        data.fetch()
        print(_line(chosen.name, data, len(chosen.name)))
        return
    print(f"Data folder: {data_folder()}\n")
    for name in options("data"):
        print(_line(name, _settings(name), max(map(len, options("data")))))


def _line(name: str, data: Any, width: int) -> str:
    try:
        basis, place = data.preview()
    except InputError as error:  # one damaged set must not hide the others
        basis, place = "unusable", str(error)
    return f"{name:<{width}}  {basis:<9}  {place}"


def _settings(name: str) -> Any:
    """A config of `kind: images` holds the fields of `respike.data.images.Images`, and so for every kind."""
    if name.startswith("tonic:") and name != "tonic:":
        values = {"kind": "events", "name": name, "tonic": name.removeprefix("tonic:")}
    elif name in options("data"):
        values = read_yaml(CONF / "data" / f"{name}.yaml")
    else:
        raise InputError(f"unknown data set '{name}'; did you mean '{nearest(name, options('data'))}'?")
    kind = str(values.get("kind"))
    try:
        settings = getattr(importlib.import_module(f"respike.data.{kind}"), kind.title().replace("_", ""))
    except (ModuleNotFoundError, AttributeError):
        raise InputError(f"conf/data/{name}.yaml: '{kind}' is no kind of data, as images and events are") from None
    return validate(settings, values, "data")
