"""What Brian2 would run in a time step, taken down as statements instead of being compiled."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import brian2
from brian2.codegen.statements import Statement
from brian2.codegen.translation import make_statements
from brian2.devices.device import RuntimeDevice, reset_device
from brian2.groups.group import CodeRunner

from respike.engines.simulation import preferences
from respike.errors import InputError


class Unsupported(InputError):
    def __init__(self, construct: str) -> None:
        super().__init__(f"engine=jax cannot run {construct}; engine=brian2 can")


@dataclass(eq=False)
class Block:
    """One of Brian2's code objects, after it has integrated the equations, resolved the names and checked the units."""

    owner: Any
    template: str
    statements: list[Statement]
    variables: Mapping[str, Any]
    indices: Mapping[str, str]  # for each variable, the name of the array that indexes it
    options: Mapping[str, Any]
    unconditional: set[str]  # written even while a neuron is refractory

    def before_run(self) -> None:
        """Brian2 calls this on every code object. A block has nothing to prepare."""


class _Recorder(RuntimeDevice):
    """Wires a network as the runtime device does, but lists no synapse of a declared convolution."""

    recording = False

    def code_object(self, owner: Any, **code: Any) -> Any:
        if not self.recording:
            return (lambda: None) if hasattr(owner, "convolution") else super().code_object(owner, **code)
        if list(code["abstract_code"]) != [None]:
            raise Unsupported(f"the integration method of {owner.name}")
        dtype = brian2.prefs.core.default_float_dtype
        scalar, vector = make_statements(code["abstract_code"][None], code["variables"], dtype, optimise=False)
        return Block(
            owner,
            code["template_name"],
            scalar + vector,
            code["variables"],
            code["variable_indices"],
            code["template_kwds"] or {},
            code["override_conditional_write"],
        )


def capture(
    precision: str, wiring: Callable[..., brian2.Network], structure: tuple[Hashable, ...]
) -> tuple[brian2.Network, list[tuple[CodeRunner, Block]]]:
    """The network, and its blocks in the order of its schedule."""
    device = _Recorder()
    brian2.set_device(device)
    try:
        with preferences(precision):
            network = wiring(*structure)
            device.recording = True
            network._clocks = {part.clock for part in network.sorted_objects}  # as `Network.run` does first
            network.before_run({})
    finally:
        reset_device()
    active = [part for part in network.sorted_objects if part.active]
    for part in active:
        if isinstance(part, brian2.NetworkOperation):
            raise Unsupported(f"the network operation {part.name}")
    return network, [(part, part.codeobj) for part in active if isinstance(part, CodeRunner) and part.codeobj]
