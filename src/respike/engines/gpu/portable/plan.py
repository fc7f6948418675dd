"""A network as plain data: groups of elements with variables, and the operations of one step in their order.

Expressions are Brian2's, without units. Every variable has a value for each element. Our own names start with `aux_`.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np


class Statement(NamedTuple):
    target: str
    operator: Literal["=", "+="]  # only a synapse that adds to a neuron's variable uses +=
    expression: str


@dataclass
class Group:
    size: int
    variables: dict[str, str] = field(default_factory=dict)  # with their dtypes
    links: dict[str, tuple[str, str, str]] = field(default_factory=dict)  # a group, its variable and an index
    ends: dict[str, str] = field(default_factory=dict)  # of synapses: the groups "pre" and "post"


@dataclass
class Operation:
    """One thing that a step does. The last three kinds come only from the rewiring for an engine.

    update    runs `code` for every element
    pathway   runs `code` for the synapses whose neuron on `side` had `event` one delay ago
    spikes    records the elements that have `event`, with the variables `recorded`
    trace     records the variables `recorded` of `elements`
    emit      makes a Brian2 event called `event` of the condition in `code`
    sum       sets the target in `code` to the sum of its expression over the synapses
    dynamics  is an update in the place of the group's state updater
    """

    kind: Literal["update", "pathway", "spikes", "trace", "emit", "sum", "dynamics"]
    name: str
    group: str
    code: list[Statement] = field(default_factory=list)
    every: int = 1  # steps
    event: str = ""
    side: str = ""
    recorded: list[str] = field(default_factory=list)
    elements: list[int] = field(default_factory=list)


@dataclass
class Plan:
    dt: float
    groups: dict[str, Group] = field(default_factory=dict)
    operations: list[Operation] = field(default_factory=list)
    streams: dict[str, dict[str, str]] = field(default_factory=dict)  # what templates/stream.h needs to know of each
    connections: dict[str, np.ndarray] = field(default_factory=dict)  # a row of sources, in order, and one of targets

    def save(self, folder: Path) -> None:
        content = asdict(self)
        for name, pairs in content.pop("connections").items():
            np.save(folder / f"connections.{name}.npy", pairs, allow_pickle=False)
        (folder / "plan.json").write_text(json.dumps(content, indent=1))

    @classmethod
    def load(cls, folder: Path) -> "Plan":
        content = json.loads((folder / "plan.json").read_text())
        groups = {name: Group(**group) for name, group in content.pop("groups").items()}
        operations = [
            Operation(**entry | {"code": [Statement(*line) for line in entry["code"]]})
            for entry in content.pop("operations")
        ]
        connections = {name: np.load(folder / f"connections.{name}.npy") for name in groups if groups[name].ends}
        return cls(**content, groups=groups, operations=operations, connections=connections)
