"""`python -m portable.cuda`: turn the plan in this folder into a CUDA project, with Brian2CUDA."""

import re
from pathlib import Path
from typing import Any

from brian2 import prefs, second, set_device
from brian2cuda.device import CUDAStandaloneDevice
from jinja2 import Template

from .plan import Plan
from .project import TEMPLATES, network_of, support_code


class Device(CUDAStandaloneDevice):
    """Compiles the project as one unit, because nvcc would otherwise go through Thrust again for each file."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan

    def generate_makefile(self, writer: Any, *arguments: Any) -> None:
        sources = sorted(writer.source_files, key=lambda name: (name != "objects.cu", "after_run_" in name, name))
        for name in sources:
            if name.startswith("code_objects/"):
                _keep_private(Path(name))
        unit = Template((TEMPLATES / "unit.h").read_text(), trim_blocks=True)
        writer.write(
            "unit.cu", unit.render(support=support_code(self._plan), streams=self._plan.streams, files=sources)
        )
        writer.write("makefile", (TEMPLATES / "makefile").read_text())


def _keep_private(file: Path) -> None:
    """Put a code object into a namespace of its own, because all of them define the same helpers."""
    code, include = file.read_text(), re.compile(r"^[ \t]*#include.*$", re.MULTILINE)
    entry = f"_{file.stem}" if file.stem.startswith(("before_run_", "after_run_")) else f"_run_{file.stem}"
    space = file.stem.removeprefix("after_run_")  # that part launches a kernel of the main one
    body = f"namespace {space} {{\nusing aux::_brian_atomicAdd;\n{include.sub('', code)}\n}}"
    exported = [entry, *re.findall(r"^void (_(?:debugmsg|copyToHost)_\w+)\(\)\s*\{", code, re.MULTILINE)]
    calls = [f"void {name}() {{ {space}::{name}(); }}" for name in exported]
    macros = [f"#undef {name}" for name in re.findall(r"^[ \t]*#define (\w+)", code, re.MULTILINE)]
    file.write_text("\n".join([*include.findall(code), body, *calls, *macros, ""]))


def main() -> None:
    plan = Plan.load(Path())
    device = Device(plan)
    set_device(device, build_on_run=False)
    backend = prefs.devices.cuda_standalone.cuda_backend
    # The makefile chooses the architecture, and CUDA_VISIBLE_DEVICES the GPU.
    backend.detect_gpus, backend.gpu_id, backend.compute_capability = False, 0, 7.5
    backend.cuda_runtime_version = 13.0  # or Brian2CUDA would ask nvcc, which only compiling needs
    prefs.core.stop_on_keyboard_interrupt = False
    network = network_of(plan, device)
    device.insert_code("main", "AUX_START;")
    network.run(0 * second, namespace={})
    # Brian2CUDA writes the duration into the program.
    (lines,) = [arguments[1] for action, arguments in device.main_queue if action == "run_network"]
    lines[:] = ["AUX_RUN;" if line.startswith(f"{network.name}.run(") else line for line in lines]
    device.build(directory=".", compile=False, run=False)


if __name__ == "__main__":
    main()
