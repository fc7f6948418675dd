"""The device: which templates a script gets, the main loop, and the layout of the project."""

import re
from pathlib import Path
from typing import Any

import brian2
from brian2 import prefs
from brian2.devices.cpp_standalone.codeobject import CPPStandaloneCodeObject
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice, CPPWriter

from respike.engines.builds import compiler
from respike.engines.crossbar.generator import Block, CrossbarGenerator, target_count
from respike.engines.crossbar.sleep import UNKNOWN, Access
from respike.errors import InputError

TESTED_BRIAN2 = ("2.9.0",)

_INCLUDE = Path(__file__).with_name("include")


class CrossbarCodeObject(CPPStandaloneCodeObject):
    """Where there is no template of ours, the templater finds Brian2's."""

    templater = CPPStandaloneCodeObject.templater.derive(
        "respike.engines.crossbar", env_globals={"block_of": Block.of, "target_count": target_count}
    )
    generator_class = CrossbarGenerator


class CrossbarDevice(CPPStandaloneDevice):
    def __init__(self) -> None:
        super().__init__()
        self.main_queue: list[tuple[str, Any]] = []
        self.constants_change = False  # the generator sets this
        self.accesses: dict[str, Access] = {}  # and this, for each code object
        self._schedules: list[list[tuple[str, str]]] = []  # for each run, the clocks and code objects in their order

    @property
    def _is_stock(self) -> bool:
        """Our templates are for one thread of GCC or Clang. Anything else gets the stock device whole."""
        return prefs.devices.cpp_standalone.openmp_threads > 0 or prefs.codegen.cpp.compiler == "msvc"

    def activate(self, *arguments: Any, **options: Any) -> None:
        if brian2.__version__ not in TESTED_BRIAN2:
            raise InputError(f"the crossbar device needs Brian2 {' or '.join(TESTED_BRIAN2)}, not {brian2.__version__}")
        super().activate(*arguments, **options)

    def code_object_class(self, codeobj_class: Any = None, fallback_pref: Any = None) -> Any:
        return codeobj_class or (CPPStandaloneCodeObject if self._is_stock else CrossbarCodeObject)

    def build(self, *arguments: Any, **options: Any) -> None:
        if not self._is_stock:
            compiler()
        super().build(*arguments, **options)

    def generate_main_source(self, writer: CPPWriter) -> None:
        """Give each run a function that calls its code objects in order, in place of a list of pointers."""
        queue = self.main_queue
        self._schedules = []
        if not self._is_stock:
            self.main_queue = [(action, self._flat(*of) if action == "run_network" else of) for action, of in queue]
        super().generate_main_source(writer)
        self.main_queue = queue

    def _flat(self, network: brian2.Network, lines: list[str]) -> tuple[brian2.Network, list[str]]:
        added = re.compile(rf"{network.name}\.add\(&(\w+), (\w+)\);")
        loop = f"_loop_{len(self._schedules)}"
        self._schedules.append([(match[1], match[2]) for match in map(added.fullmatch, lines) if match])
        others = [line for line in lines if not added.fullmatch(line)]
        return network, [f"{network.name}.loop = crossbar::{loop};", "crossbar::runs_begun++;", *others]

    def generate_objects_source(self, writer: CPPWriter, *arguments: Any) -> None:
        super().generate_objects_source(writer if self._is_stock else _FasterRandomNumbers(writer), *arguments)

    def generate_network_source(self, writer: CPPWriter, compiler: str) -> None:
        if self._is_stock:
            super().generate_network_source(writer, compiler)
            return
        limit = self._maximum_run_time
        limit = None if limit is None else float(limit)
        writer.write("network.*", self._render("network", runs=len(self._schedules), maximum_run_time=limit))

    def generate_makefile(self, writer: CPPWriter, *arguments: Any, **options: Any) -> None:
        """Two translation units: all that computes, optimised as a whole, and the bookkeeping, not optimised."""
        if self._is_stock:
            super().generate_makefile(writer, *arguments, **options)
            return
        for header in _INCLUDE.glob("*.h"):
            writer.write(f"brianlib/{header.name}", header.read_text())
        project = Path(writer.project_dir)
        bookkeeping = ["objects.cpp", "run.cpp", "main.cpp"]
        files = [name for name in sorted(writer.source_files) if name.startswith("code_objects/")]
        units = [_Unit(project, name, self.accesses.get(Path(name).stem, UNKNOWN)) for name in files]
        generated = {*bookkeeping, "network.cpp", "synapses_classes.cpp", *(unit.file for unit in units)}
        others = sorted(writer.source_files - generated)
        writer.write(
            "kernels.cpp",
            self._render("kernels", units=units, schedules=self._schedules, constants_change=self.constants_change),
        )
        writer.write("bookkeeping.cpp", "".join(f'#include "{name}"\n' for name in bookkeeping))
        sources = sorted(generated | writer.header_files)
        writer.write("makefile", self._render("makefile", sources=sources, others=others, cxx=compiler(), **options))

    def _render(self, template: str, **values: Any) -> Any:
        return getattr(CrossbarCodeObject.templater, template)(None, None, **values)


class _Unit:
    """The source file of a code object, with what it takes to compile it together with the others."""

    def __init__(self, project: Path, file: str, access: Access) -> None:
        source = (project / file).read_text()
        self.file, self.access = file, access
        self.name = Path(file).stem
        self.functions = re.findall(r"^void (_(?:before_run|run|after_run|debugmsg)_\w+)\(\)", source, re.MULTILINE)
        self.headers = re.findall(r"^#include\s*(\S.*)", source.partition("SUPPORT CODE")[0], re.MULTILINE)
        self.macros = sorted(set(re.findall(r"^\s*#define\s+(\w+)", source, re.MULTILINE)))

    def wakes(self, sleeper: "_Unit") -> str:
        """The pages of another unit that this one wakes, as C++. Empty if there are none."""
        return " | ".join(self.access.wakes(sleeper.access)).format(written=f"_unit_{self.name}::_written")


class _FasterRandomNumbers(CPPWriter):
    """Writes Brian2's own objects.h, with a generator that gives the same numbers in less time."""

    def __init__(self, writer: CPPWriter) -> None:
        super().__init__(writer.project_dir)
        self.source_files, self.header_files = writer.source_files, writer.header_files

    def write(self, filename: str, contents: Any) -> None:
        if filename == "objects.h":
            contents = '#include "brianlib/twister.h"\n' + contents.replace("std::mt19937", "crossbar::Twister")
        super().write(filename, contents)
