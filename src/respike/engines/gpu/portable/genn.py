"""`python -m portable.genn`: turn the plan in this folder into a GeNN project, with Brian2GeNN."""

import copy
from pathlib import Path
from typing import Any

from brian2 import DEFAULT_FUNCTIONS, prefs, second, set_device
from brian2genn.device import GeNNDevice, stringify
from brian2genn.genn_generator import GeNNCodeGenerator

from .plan import Plan
from .project import TEMPLATES, network_of, support_code

# Brian2GeNN's own `int` gives only 0 or 1, and its `clip` rounds to single precision.
_FUNCTIONS = {"int": "aux_int", "clip": "aux_clip", "exprel": "aux_exprel", "expm1": None, "log1p": None}


class Device(GeNNDevice):
    """Adds our functions to each of GeNN's models, and to those that read a stream an array that holds it."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan

    def generate_model_source(self, *arguments: Any) -> None:
        plain = self.neuron_models, self.synapse_models  # type: ignore[has-type]
        self.neuron_models, self.synapse_models = ([copy.copy(model) for model in models] for models in plain)
        ours = stringify(support_code(self._plan))
        for model in self.neuron_models:
            model.code_lines = [self._with_streams(model, "".join(model.code_lines))]
            model.support_code_lines = "".join(model.support_code_lines) + ours
        for model in self.synapse_models:
            model.main_code_lines["dynamics"] = self._with_streams(model, model.main_code_lines["dynamics"])
            model.support_code_lines["dynamics"] += ours
        super().generate_model_source(*arguments)
        self.neuron_models, self.synapse_models = plain

    def consolidate_pull_operations(self, *arguments: Any) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """Brian2GeNN does not fetch from the GPU the variables that a spike monitor records."""
        every_step, others = super().consolidate_pull_operations(*arguments)
        monitors = [operation for operation in self._plan.operations if operation.kind == "spikes"]
        return every_step | {name + monitor.group: [1] for monitor in monitors for name in monitor.recorded}, others

    def _with_streams(self, model: Any, code: str) -> str:
        for name, facts in self._plan.streams.items():
            if f"aux_stream_{name}(" in code:
                code = code.replace(f"aux_stream_{name}(", f"aux_read_{name}($(aux_{name}_of_), ")
                model.shared_variables = [*model.shared_variables, f"aux_{name}_of_"]
                model.shared_variabletypes = [*model.shared_variabletypes, "char*"]
                self.insert_code("before_network_run", f'AUX_LOAD("{facts["file"]}", aux_{name}_of_{model.name});')
        return code


def main() -> None:
    plan = Plan.load(Path())
    for name, ours in _FUNCTIONS.items():
        DEFAULT_FUNCTIONS[name].implementations.add_implementation(GeNNCodeGenerator, code=None, name=ours)
    device = Device(plan)
    # Without use_GPU the model names no preference of the CUDA backend, so it serves either backend.
    set_device(device, directory=".", compile=False, run=False, use_GPU=False)
    prefs.codegen.cpp.headers = ['"host.h"', '"genn.h"']
    prefs.codegen.cpp.extra_compile_args = ["-w", "-O1"]  # for the host's part, which does little
    prefs.codegen.cpp.extra_link_args = ["-pthread"]
    device.insert_code("before_start", "AUX_OPTIMISE;")
    device.insert_code("before_network_run", "const aux::Progress progress(&t, totalTime);")
    network = network_of(plan, device)
    network.run(0 * second, namespace={})
    Path("genn.h").write_text((TEMPLATES / "genn.h").read_text())


if __name__ == "__main__":
    main()
