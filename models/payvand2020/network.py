"""The wiring of `equations.py`: layers, each with its crossbar, its classifier and its learning."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from brian2 import BrianObject, Clock, Function, Group, Network, NeuronGroup, StateMonitor, Synapses, linked_var

from respike.models.convolution import Geometry, Part, convolution
from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION
from respike.models.payvand2020 import equations as eq
from respike.models.payvand2020.parameters import STEP


@dataclass(frozen=True)
class Rule:
    """The choices that change the equations of learning."""

    events: Literal["continuous", "rectified", "counted"]
    law: Literal["ideal", "exponential", "linear"]
    dropout: bool = False
    levels: bool = False
    retention: bool = False


def wiring(geometries: tuple[Geometry, ...], classes: int, spikes: Function, rule: Rule | None) -> Network:
    """The network for the input `spikes(t, row)`. Without a rule it does not learn."""
    network, clock = Network(), Clock(STEP, name="clock")
    below = None
    for number, geometry in enumerate(geometries, start=1):
        layer = _Layer(number, geometry, clock, spikes)
        layer.forward(below, classes, rule)
        if rule:
            layer.errors(rule)
            layer.programming(rule)
        network.add(layer.parts)
        below = layer.neurons
    return network


def shared_groups(layers: int, learning: bool) -> list[str]:
    """What the samples of a batch have in common."""
    kinds = ("devices", "controller") if learning else ("devices",)
    return [f"{kind}{number}" for kind in kinds for number in range(1, layers + 1)]


class _Layer:
    def __init__(self, number: int, geometry: Geometry, clock: Clock, spikes: Function) -> None:
        self.number, self.geometry, self.clock, self.spikes = number, geometry, clock, spikes
        self.parts: list[BrianObject] = []

    def forward(self, below: Group | None, classes: int, rule: Rule | None) -> None:
        self.rows = self._group("rows", math.prod(self.geometry.inputs), eq.ROWS)
        self._run(self.rows, eq.TRACES, "end")
        if below is None:
            self._run(self.rows, "Q += scale * spikes(t, i)", "after_end")
        else:
            axons = Synapses(below, self.rows, on_pre="Q_post += scale_post", **self._options("axons"))
            axons.connect(j="i")
            axons.pre.when = "after_end"
            self.parts.append(axons)

        equations = eq.NEURONS + eq.LEARNING if rule else eq.NEURONS
        reset = f"S = 1\nheard = {eq.DROPOUT if rule and rule.dropout else 1}"
        self.neurons = self._group(
            "neurons", math.prod(self.geometry.outputs), equations, threshold=eq.FIRE, reset=reset
        )
        self._run(self.neurons, eq.REFRACTION, "start")

        equations = DEVICE + eq.PROGRAMMING if rule else "G : 1"
        self.devices = self._group("devices", math.prod(self.geometry.weights), equations)
        self._crossbar("crossbar", "input", "output", "G", f"{eq.COLUMN}\n{eq.PULSED_ROWS}" if rule else eq.COLUMN)

        self.readout = self._group("readout", classes, "y : 1\nlabel : integer (shared, constant)")
        self._all_to_all("classifier", self.neurons, self.readout, "J : 1 (constant)\n" + eq.CLASSIFIER, order=0)
        self.parts.append(StateMonitor(self.readout, "y", True, when="end", name=f"answers{self.number}"))

    def errors(self, rule: Rule) -> None:
        self._all_to_all("feedback", self.readout, self.neurons, "H : 1 (constant)\n" + eq.FEEDBACK, order=1)
        self._run(self.neurons, eq.ERROR_EVENTS[rule.events] + eq.UPDATE, "after_resets", order=2)

        controller = self._group("controller", 1, eq.CONTROLLER)
        self.neurons.theta = linked_var(controller, "theta")
        if rule.events != "continuous":
            self._all_to_all("census", self.neurons, controller, "activity_post = events_pre : 1 (summed)", order=3)
            self._run(controller, eq.CONTROL, "end")

    def programming(self, rule: Rule) -> None:
        self._run(self.rows, eq.PULSE_WIDTH, "start")
        if rule.law == "ideal":  # its steps up and down cancel, so only their balance is needed
            counts, change = eq.NET_PULSES, "alpha_p * up"
        else:
            counts, change = eq.PULSES, f"up * {POTENTIATION[rule.law]} - down * {DEPRESSION[rule.law]}"
        _after_spikes(self._crossbar("programming", "output", "weight", "width", counts), order=3)
        limits = [eq.RETENTION] * rule.retention + [eq.PRECISION] * rule.levels
        self._run(self.devices, "\n".join([f"change = {change}", *limits, "G = clip(G + change, G_min, G_max)"]), "end")

    def _options(self, kind: str) -> dict[str, Any]:
        return {"name": f"{kind}{self.number}", "clock": self.clock, "namespace": {"spikes": self.spikes}}

    def _group(self, kind: str, size: int, equations: str, **firing: str) -> NeuronGroup:
        self.parts.append(group := NeuronGroup(size, equations, **firing, **self._options(kind)))
        return group

    def _run(self, group: NeuronGroup, code: str, when: str, order: int = 0) -> None:
        group.run_regularly(code, when=when, order=order, name=f"{group.name}_{when}")

    def _crossbar(self, kind: str, pre: Part, post: Part, link: str, model: str) -> Synapses:
        groups: dict[Part, Group] = {"input": self.rows, "output": self.neurons, "weight": self.devices}
        model = f"{link} : 1 (linked)\n{model}"
        self.parts.append(synapses := convolution(self.geometry, groups, pre, post, link, model, **self._options(kind)))
        return synapses

    def _all_to_all(self, kind: str, source: Group, target: Group, model: str, order: int) -> None:
        synapses = Synapses(source, target, model, **self._options(kind))
        synapses.connect()
        _after_spikes(synapses, order)
        self.parts.append(synapses)


def _after_spikes(synapses: Synapses, order: int) -> None:
    for updater in synapses.summed_updaters.values():
        updater.when, updater.order = "after_resets", order
