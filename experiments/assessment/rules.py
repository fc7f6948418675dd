"""The learning rules with which a device can be tried, as `conf/assessment.yaml` describes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from respike.configuration.composition import CONF, for_preset
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.errors import InputError, nearest

Coordinate = Literal["balance", "size", "reference"]


@dataclass(frozen=True)
class Rule:
    name: str  # of the paper and of its experiment
    title: str
    task: str
    citation: str
    settings: dict[str, Any]
    held_out: dict[str, Any]
    frozen: dict[str, Any]
    seeds: int
    most_pulses: int | None
    first_guess: dict[Coordinate, float]
    rounds: tuple[dict[Coordinate, tuple[float | None, ...]], ...]


def rules(names: Sequence[str] | None, preset: str) -> list[Rule]:
    """The rules of these names, or all of them, with their values under a preset."""
    known = read_yaml(CONF / "assessment.yaml")
    if names is not None and not names:
        raise InputError(f"no rule is chosen; the rules are {', '.join(known)}")
    return [_rule(name, known[name], preset) for name in dict.fromkeys(_full(name, known) for name in names or known)]


def _full(name: str, known: dict[str, Any]) -> str:
    """The author's name alone will do."""
    for full in known:
        if name.strip().lower() in (full, full.rstrip("0123456789")):
            return full
    raise InputError(f"unknown rule '{name}'; did you mean '{nearest(name, known)}'? The rules are {', '.join(known)}")


def _rule(name: str, entry: dict[str, Any], preset: str) -> Rule:
    def chosen(overrides: dict[str, Any]) -> dict[str, Any]:
        values = {key: for_preset(choices, preset) for key, choices in overrides.items()}
        return {key: value for key, value in values.items() if value is not None}

    paper = read_yaml(CONF / "paper" / f"{name}.yaml")
    own = {
        "name": name,
        "citation": f"{paper['citation']}, doi:{paper['doi']}",
        "settings": chosen(entry["settings"]),
        "held_out": chosen(entry["held_out"]),
        "seeds": for_preset(entry["seeds"], preset),
        "rounds": entry["rounds"][:1] if preset == "smoke" else entry["rounds"],
    }
    return validate(Rule, entry | own, name)
