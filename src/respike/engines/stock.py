"""Brian2's own standalone device, with its own templates, on the compiler that this computer has."""

import os
import zlib
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from brian2 import prefs
from brian2.codegen import cpp_prefs
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice

from respike.engines import builds


def distinct(name: str) -> str:
    """A name for a file, such that `g` and `G` get different files on a disk that ignores case, as a Mac's does."""
    return name if name == name.lower() else f"{name}_{zlib.crc32(name.encode()):08x}"


@contextmanager
def changed(settings: MutableMapping[str, Any], values: Mapping[str, Any]) -> Iterator[None]:
    """Give Brian2's preferences, or the environment, other values for a while."""
    before = {name: settings[name] for name in values if name in settings}
    settings.update(values)
    try:
        yield
    finally:
        for name in values.keys() - before.keys():
            del settings[name]
        settings.update(before)


def uses_make() -> bool:
    """Brian2's other way is that of Microsoft's compiler, which we leave as it is."""
    return (prefs.codegen.cpp.compiler or cpp_prefs.get_default_compiler()) != "msvc"


class StockDevice(CPPStandaloneDevice):
    """Brian2 tries its flags on the compiler that Python was built with, and drops them all if that one is absent."""

    extra_compile_args: list[str]

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Brian2 offers its GSL integrators only to a device that names this class."""
        return CPPStandaloneDevice

    def __reduce__(self) -> tuple[type, tuple[()], dict[str, Any]]:
        """Scripts pickle their device to run it in other processes, and pickle would go by `__class__`."""
        return type(self), (), self.__dict__

    def activate(self, *arguments: Any, **options: Any) -> None:
        if uses_make():
            cpp_prefs._compiler_supports_c99 = True  # Brian2 would ask `cc`, which may be absent too
        super().activate(*arguments, **options)

    def static_array(self, name: str, arr: np.ndarray) -> str:
        return super().static_array(distinct(name), arr)

    def build(self, *arguments: Any, **options: Any) -> None:
        if not uses_make():
            super().build(*arguments, **options)
            return
        wanted = prefs.codegen.cpp.extra_compile_args
        wanted = prefs.codegen.cpp.extra_compile_args_gcc if wanted is None else wanted
        own = self.extra_compile_args
        self.extra_compile_args = [*own, *builds.supported(wanted)]
        try:
            with (
                changed(prefs, {"codegen.cpp.extra_compile_args": []}),
                changed(os.environ, {"CXX": builds.compiler()}),  # Brian2 calls make through os.system
            ):
                super().build(*arguments, **options)
        finally:
            self.extra_compile_args = own
