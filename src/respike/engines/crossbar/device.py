"""The device: which templates a script gets, the main loop, and the layout of the project."""

import contextlib
import math
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import brian2
from brian2 import prefs
from brian2.devices.cpp_standalone.codeobject import CPPStandaloneCodeObject
from brian2.devices.cpp_standalone.device import CPPWriter

from respike.engines import builds, releases
from respike.engines.crossbar.access import Access
from respike.engines.crossbar.generator import CrossbarGenerator
from respike.engines.crossbar.matrix import Block, target_count
from respike.engines.crossbar.program import HOISTED, Program, Schedule, Unit
from respike.engines.stock import StockDevice, changed, uses_make
from respike.system.console import notice

_THREADS = "devices.cpp_standalone.openmp_threads"
_SET_UP = ("group_variable_set", "synapses_create")  # how the names of the templates begin that run only once
_INCLUDE = Path(__file__).with_name("include")


class CrossbarCodeObject(CPPStandaloneCodeObject):
    """Where there is no template of ours, the templater finds Brian2's."""

    templater = CPPStandaloneCodeObject.templater.derive(
        "respike.engines.crossbar", env_globals={"block_of": Block.of, "target_count": target_count}
    )
    generator_class = CrossbarGenerator


class CrossbarDevice(StockDevice):
    """Our templates are for one thread of GCC or Clang, and a known Brian2. Anything else gets the stock ones whole.

    The choice is made once, at the first run. What only sets a network up has the stock templates in either case, so a
    script may change its preferences until then.
    """

    def __init__(self, last_flags: Sequence[str] = ()) -> None:
        super().__init__()
        self.last_flags = last_flags  # for the compiler, after those of the preferences
        self.main_queue: list[tuple[str, Any]] = []
        self.accesses: dict[str, Access] = {}  # the generator sets this, for each code object
        self._schedules: list[Schedule] = []
        self._has_chosen = False
        self._release: releases.Release | None = None  # if our templates are chosen

    @property
    def _is_stock(self) -> bool:
        return self._release is None

    @contextlib.contextmanager
    def _chosen_templates(self) -> Iterator[None]:
        if not self._has_chosen and not prefs[_THREADS] and uses_make():
            self._release = releases.installed()
            if not self._release:
                notice(
                    f"The crossbar device knows Brian2 {', '.join(releases.KNOWN_VERSIONS)}. With {brian2.__version__} "
                    "it uses the stock templates, which are slower."
                )
        self._has_chosen = True
        if not self._is_stock and prefs[_THREADS]:
            notice("The crossbar device stays on one thread, because openmp_threads was set after the first run.")
        with changed(prefs, {} if self._is_stock else {_THREADS: 0}):
            yield

    def code_object_class(self, codeobj_class: Any = None, fallback_pref: Any = None) -> Any:
        return codeobj_class or (CPPStandaloneCodeObject if self._is_stock else CrossbarCodeObject)

    def code_object(
        self, owner: Any, name: str, abstract_code: Any, variables: Any, template_name: str, *rest: Any, **options: Any
    ) -> Any:
        is_set_up = template_name.startswith(_SET_UP)
        with self._chosen_templates() if self._has_chosen or not is_set_up else contextlib.nullcontext():
            if options.get("codeobj_class") in (CPPStandaloneCodeObject, CrossbarCodeObject):
                options["codeobj_class"] = CPPStandaloneCodeObject if is_set_up else self.code_object_class()
            return super().code_object(owner, name, abstract_code, variables, template_name, *rest, **options)

    def network_run(self, *arguments: Any, level: int = 0, **options: Any) -> None:
        with self._chosen_templates():
            super().network_run(*arguments, level=level + 1, **options)

    def build(self, *arguments: Any, **options: Any) -> None:
        with self._chosen_templates():
            super().build(*arguments, **options)

    @contextlib.contextmanager
    def run_function(self, name: str, include_in_parent: bool = True) -> Iterator[None]:
        """Brian2's own would put the function into the project of `cpp_standalone`."""
        self.main_queue.append(("start_run_func", (name, include_in_parent)))
        yield
        self.main_queue.append(("end_run_func", (name, include_in_parent)))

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
        calls = [(match[1], match[2]) for match in map(added.fullmatch, lines) if match]
        steps = {clock.name: clock.dt_ if releases.has_step(clock) else math.inf for clock in self.clocks}
        clocks = sorted({clock for clock, _ in calls}, key=lambda clock: (steps[clock], clock))
        entries = [(clock, function.removeprefix("_run_")) for clock, function in calls if function != "NULL"]
        self._schedules.append(Schedule(clocks, entries))
        others = [line for line in lines if not added.fullmatch(line)]
        return network, [f"{network.name}.loop = crossbar::{loop};", "crossbar::runs_begun++;", *others]

    def generate_codeobj_source(self, writer: CPPWriter) -> None:
        super().generate_codeobj_source(writer if self._is_stock else _Adapter(writer))

    def generate_objects_source(self, writer: CPPWriter, *arguments: Any) -> None:
        super().generate_objects_source(writer if self._is_stock else _Adapter(writer), *arguments)

    def generate_network_source(self, writer: CPPWriter, compiler: str) -> None:
        if not self._release:
            super().generate_network_source(writer, compiler)
            return
        limit = self._maximum_run_time
        limit = None if limit is None else float(limit)
        values = {"runs": len(self._schedules), "maximum_run_time": limit, "release": self._release}
        writer.write("network.*", self._render("network", **values))

    def generate_makefile(self, writer: CPPWriter, *arguments: Any, **options: Any) -> None:
        """Two translation units: all that computes, optimised as a whole, and the bookkeeping, not optimised."""
        if not self._release:
            options["compiler_flags"] = " ".join([options["compiler_flags"], *self.last_flags])
            super().generate_makefile(writer, *arguments, **options)
            return
        project = Path(writer.project_dir)
        bookkeeping = ["objects.cpp", "run.cpp", "main.cpp"]
        files = [name for name in sorted(writer.source_files) if name.startswith("code_objects/")]
        generated = {*bookkeeping, "network.cpp", "synapses_classes.cpp", *files}
        others = sorted(writer.source_files - generated - {self._release.queue_source})
        for file in _INCLUDE.iterdir():
            writer.write(f"brianlib/{file.name}", file.read_text())
        program = Program([Unit(project, name, self.accesses) for name in files], self._schedules)
        called = {name for file in bookkeeping for name in re.findall(r"\b_run_\w+", (project / file).read_text())}
        writer.write("kernels.cpp", self._render("kernels", program=program, called=called))
        writer.write("bookkeeping.cpp", self._render("bookkeeping", files=bookkeeping))
        common = {"cxx": builds.compiler(), "last_flags": self.last_flags, "release": self._release}
        writer.write("common.mk", self._render("common_makefile", **common, **options))
        sources = sorted(generated | writer.header_files)
        writer.write("makefile", self._render("makefile", sources=sources, others=others, **options))

    def compile_source(self, directory: str, *arguments: Any, **options: Any) -> None:
        common = {} if self._is_stock else builds.common_parts(Path(directory))
        with changed(os.environ, common):
            super().compile_source(directory, *arguments, **options)

    def delete(self, code: bool = True, *arguments: Any, **options: Any) -> None:
        """Brian2 warns of each file that it does not know, and of each object file of its own that it misses."""
        if code and self.project_dir and (project := Path(self.project_dir)).joinpath("common.mk").exists():
            for name in ("common.mk", "pathway.a", "pathway.o"):
                (project / name).unlink(missing_ok=True)
            for file in (
                project / "make.deps",
                *((project / name).with_suffix(".o") for name in self.writer.source_files),
            ):
                with contextlib.suppress(OSError):
                    file.touch()
        super().delete(code, *arguments, **options)

    def _render(self, template: str, **values: Any) -> Any:
        return getattr(CrossbarCodeObject.templater, template)(None, None, **values)


class _Adapter(CPPWriter):
    """Writes Brian2's own files, fit for one translation unit, and with quicker parts that give the same numbers."""

    def __init__(self, writer: CPPWriter) -> None:
        super().__init__(writer.project_dir)
        self.source_files, self.header_files = writer.source_files, writer.header_files

    def write(self, filename: str, contents: Any) -> None:
        if filename == "objects.h":
            contents = re.sub(r"double rand\(\) \{[^}]*\}", "double rand() { return gen.uniform<double>(); }", contents)
            contents = re.sub(r"private:(\s+std::mt19937)", r"public:\1", contents)
            contents = '#include "brianlib/twister.h"\n' + contents.replace("std::mt19937", "crossbar::Twister")
        elif filename == "objects.cpp":
            contents = re.sub(r"<< \*(\w+)\.queue\[i\]", r"<< *\1.queued_synapses()", contents)
        elif filename.startswith("code_objects/") and filename.endswith(".cpp"):
            # Inside the unit's namespace, a header without a guard would declare other functions than it does outside.
            head, mark, body = contents.partition("SUPPORT CODE")
            head = re.sub(r'(?m)^#include\s*(?!\s*"code_objects/)', HOISTED, head)
            # The branch would keep pointers alive that nothing uses.
            contents = head + mark + re.sub(r"(\w+)\.empty\(\)\? 0 : &\1\[0\]", r"\1.data()", body)
        super().write(filename, contents)
