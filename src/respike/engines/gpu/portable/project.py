"""What the projects of both engines share: a program that takes every value from a file and leaves it in another."""

import json
import string
from pathlib import Path
from typing import Any

import numpy as np
from brian2 import Network, second

from .assemble import assemble
from .functions import functions
from .plan import Plan

TEMPLATES = Path(__file__).with_name("templates")


def network_of(plan: Plan, device: Any) -> Network:
    """The plan's network, for the active `device`. files.json tells which file holds which variable."""
    device.defaultclock.dt = plan.dt * second
    network = assemble(plan, device.defaultclock, functions(plan.streams))
    parts = {part.name: part for part in network.sorted_objects}

    sizes = {(name, variable): group.size for name, group in plan.groups.items() for variable in group.variables}
    results = list(sizes)
    for operation in plan.operations:
        if operation.kind == "pathway":
            sizes[operation.name, "delay"] = plan.groups[operation.group].size
        recorded = [*operation.recorded, "i", "t"] if operation.kind == "spikes" else operation.recorded
        results += [(operation.name, variable) for variable in recorded]

    files: dict[str, dict[str, tuple[str, str]]] = {"values": {}, "results": {}}
    for number, ((name, key), size) in enumerate(sizes.items()):
        variable = parts[name].variables[key]
        # Brian2 reads such arrays from files when the program starts. It would write a single value into the code.
        array = device.get_array_name(variable, access_data=False)
        # The number keeps the files of `g` and `G` apart on a disk that ignores case.
        file = device.static_array(f"{array}_{number}", np.zeros(size, variable.dtype))
        device.main_queue.append(("set_by_array", (array, file, variable.dynamic)))
        files["values"][f"{name}.{key}"] = f"static_arrays/{file}", np.dtype(variable.dtype).name
    for name, key in results:
        variable = parts[name].variables[key]
        file = Path(device.get_array_filename(variable)).name
        files["results"][f"{name}.{key}"] = f"results/{file}", np.dtype(variable.dtype).name
    Path("files.json").write_text(json.dumps(files, indent=1))
    Path("host.h").write_text((TEMPLATES / "host.h").read_text())
    return network


def support_code(plan: Plan) -> str:
    """The C++ of `functions`."""
    stream = string.Template((TEMPLATES / "stream.h").read_text())
    readers = [stream.substitute(name=name, **facts) for name, facts in plan.streams.items()]
    return "\n".join([(TEMPLATES / "functions.h").read_text(), *readers])
