"""The code objects of a project as a whole: in which order they run, and what each may assume of the others."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from respike.engines.crossbar.access import Access

HOISTED = "// kernels.cpp includes "  # in place of an #include


class Unit:
    """The source file of a code object, with what it takes to compile it together with the others."""

    def __init__(self, project: Path, file: str, accesses: Mapping[str, Access]) -> None:
        source = (project / file).read_text()
        self.file, self.name = file, Path(file).stem
        self.access = accesses.get(self.name, Access())
        self.functions = re.findall(r"^void (_(?:before_run|run|after_run|debugmsg)_\w+)\(\)", source, re.MULTILINE)
        self.headers = re.findall(rf"^{HOISTED}(\S.*)", source, re.MULTILINE)
        self.macros = sorted(set(re.findall(r"^\s*#define\s+(\w+)", source, re.MULTILINE)))
        self.is_event_driven = "bool _has_events()" in source
        self._events = set(re.findall(r"\b_array_\w+__\w+space\b", source))

    def wakes(self, sleeper: "Unit", arrays: frozenset[str]) -> str:
        """The pages that this wakes in a unit which watches some arrays, as C++. Empty if there are none."""
        pages = self.access.pages_written(arrays)
        is_own_reset = self.access.template == "reset" and self._events == sleeper._events and pages == ["{written}"]
        if sleeper.access.timer and is_own_reset:
            return ""  # a calendar looks again at the neurons that it has found
        return " | ".join(pages).format(written=f"_unit_{self.name}::_written")


@dataclass(frozen=True)
class Schedule:
    """A step of one run."""

    clocks: list[str]  # the fastest first
    entries: list[tuple[str, str]]  # clock, code object


class Program:
    def __init__(self, units: Sequence[Unit], schedules: Sequence[Schedule]) -> None:
        self.units, self.schedules = units, schedules
        self._named = {unit.name: unit for unit in units}
        self.scheduled = list(dict.fromkeys(unit for schedule in schedules for _, unit in self.step(schedule)))
        self.sleepers = {unit: arrays for unit in self.scheduled if (arrays := self._watched_by(unit))}

    def step(self, schedule: Schedule) -> list[tuple[int, Unit]]:
        """Each unit with the number of its clock."""
        return [(schedule.clocks.index(clock), self._named[name]) for clock, name in schedule.entries]

    def others_write(self, unit: Unit, array: str) -> bool:
        others = [other for other in self.scheduled if other is not unit or not other.access.is_known]
        return any(other.access.pages_written(frozenset([array])) for other in others)

    def has_calendar(self, unit: Unit) -> bool:
        """A calendar pays if nothing but the threshold's own reset changes the times in every step."""
        times = unit.access.timer.arrays if unit.access.timer else frozenset()
        for step in map(self.step, self.schedules):
            own = max((clock for clock, other in step if other is unit), default=-1)
            if any(clock <= own and other.wakes(unit, times) for clock, other in step):
                return False
        return bool(times)

    def woken_by(self, unit: Unit) -> list[tuple[Unit, str]]:
        return [(sleeper, pages) for sleeper, arrays in self.sleepers.items() if (pages := unit.wakes(sleeper, arrays))]

    def _watched_by(self, unit: Unit) -> frozenset[str]:
        return unit.access.timer.arrays if unit.access.timer and self.has_calendar(unit) else unit.access.watched
