"""Error-triggered three-factor learning (Payvand et al. 2020, doi:10.1109/AICAS48895.2020.9073998).

Each layer learns from a fixed random classifier of its own. A step goes from the traces through the crossbar to the
spikes, then through the classifier and back to the error events, and ends by programming the devices.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

from brian2 import BrianObject, Clock, Function, Group, Network, NeuronGroup, StateMonitor, Synapses, linked_var

from respike.models.convolution import Geometry, Part, convolution
from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION
from respike.models.payvand2020.parameters import STEP

ROWS = """
    P : 1                           # the trace that drives a row of the crossbar
    Q : 1
    alpha : 1 (constant)
    beta : 1 (constant)
    scale : 1 (shared, constant)    # what a spike adds to Q
    width : 1                       # of a programming pulse on this row
    P_min : 1 (shared, constant)
"""
TRACES = """
    P = alpha * P + Q               # Eq. 1
    Q = beta * Q                    # the spikes of the layer below are added next
"""
PULSE_WIDTH = "width = P * int(P > P_min)"  # Eq. 5, and Fig. 3: a low trace gives no pulse

NEURONS = """
    U = gain * I + bias - delta * R : 1     # Eq. 1
    I : 1                                   # the current of a column, less that of the reference
    R : 1
    S : 1
    gamma : 1 (constant)
    bias : 1 (constant)
    gain : 1 (shared, constant)
    delta : 1 (shared, constant)
    G_ref : 1 (shared, constant)
    dropout : 1 (shared, constant)
    heard : 1                               # the spike as the classifier gets it
"""
COLUMN = "I_post = (G - G_ref_post) * P_pre : 1 (summed)"  # Eq. 6
FIRE = "U >= 0"  # Eq. 1
REFRACTION = "R = gamma * R + S\nS = 0\nheard = 0"  # Eq. 1

DROPOUT = "int(rand() >= dropout) / (1 - dropout)"
CLASSIFIER = "y_post = J * heard_pre : 1 (summed)"  # section III-B
FEEDBACK = "err_post = H * (y_pre - int(i == label_pre)) : 1 (summed)"

LEARNING = """
    err : 1
    events : 1                      # error events in this step
    pulses : 1                      # for each unit of width; negative to depress
    rows : 1                        # that get a pulse
    error_events : 1                # so far
    writes : 1                      # of the column's devices, so far
    theta : 1 (linked)
    eta : 1 (shared, constant)
    u_minus : 1 (shared, constant)
    u_plus : 1 (shared, constant)
    burn_in : integer (shared, constant)
"""
PULSED_ROWS = "rows_post = int(width_pre > 0) : 1 (summed)"
ERROR_EVENTS = {
    "continuous": "events = 1\nerror = err",  # Eq. 3
    "rectified": "events = int(abs(err) > theta)\nerror = events * (err - sign(err) * theta)",  # Eq. 4
    "counted": "events = floor(abs(err) / theta)\nerror = events * sign(err) * theta",  # as in the authors' code
}
UPDATE = """
    learning = int(t_in_timesteps >= burn_in)
    B = int(U > u_minus and U < u_plus)
    events *= learning
    pulses = -eta * error * B * learning    # Eq. 5
    error_events += events
    writes += events * B * rows
"""

CONTROLLER = """
    theta : 1
    activity : 1                    # error events of the whole layer and batch in this step
    target : 1 (constant)
    tau_theta : second (constant)
    burn_in : integer (constant)
"""
# Section IV. It acts on the logarithm, so that one gain suits every size of error.
CONTROL = "theta *= exp(int(t_in_timesteps >= burn_in) * dt / tau_theta * clip(activity / target - 1, -1, 9))"

NET_PULSES = "up_post = pulses_pre * width : 1 (summed)"  # Eq. 5
PULSES = """
    up_post = clip(pulses_pre, 0, inf) * width : 1 (summed)
    down_post = clip(-pulses_pre, 0, inf) * width : 1 (summed)
"""
PROGRAMMING = """
    up : 1                          # pulses in this step
    down : 1
    level : 1 (shared, constant)    # the step between two conductances that a device can hold
    retention : second (shared, constant)
"""
RETENTION = "change -= (G - G_min) * dt / retention"
PRECISION = "change = level * floor(change / level + rand())"  # a change below one level happens by chance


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
        self.rows = self._group("rows", math.prod(self.geometry.inputs), ROWS)
        self._run(self.rows, TRACES, "end")
        if below is None:
            self._run(self.rows, "Q += scale * spikes(t, i)", "after_end")
        else:
            axons = Synapses(below, self.rows, on_pre="Q_post += scale_post", **self._options("axons"))
            axons.connect(j="i")
            axons.pre.when = "after_end"
            self.parts.append(axons)

        equations = NEURONS + LEARNING if rule else NEURONS
        reset = f"S = 1\nheard = {DROPOUT if rule and rule.dropout else 1}"
        self.neurons = self._group("neurons", math.prod(self.geometry.outputs), equations, threshold=FIRE, reset=reset)
        self._run(self.neurons, REFRACTION, "start")

        equations = DEVICE + PROGRAMMING if rule else "G : 1"
        self.devices = self._group("devices", math.prod(self.geometry.weights), equations)
        self._crossbar("crossbar", "input", "output", "G", f"{COLUMN}\n{PULSED_ROWS}" if rule else COLUMN)

        self.readout = self._group("readout", classes, "y : 1\nlabel : integer (shared, constant)")
        self._all_to_all("classifier", self.neurons, self.readout, "J : 1 (constant)\n" + CLASSIFIER, order=0)
        self.parts.append(StateMonitor(self.readout, "y", True, when="end", name=f"answers{self.number}"))

    def errors(self, rule: Rule) -> None:
        self._all_to_all("feedback", self.readout, self.neurons, "H : 1 (constant)\n" + FEEDBACK, order=1)
        self._run(self.neurons, ERROR_EVENTS[rule.events] + UPDATE, "after_resets", order=2)

        controller = self._group("controller", 1, CONTROLLER)
        self.neurons.theta = linked_var(controller, "theta")
        if rule.events != "continuous":
            self._all_to_all("census", self.neurons, controller, "activity_post = events_pre : 1 (summed)", order=3)
            self._run(controller, CONTROL, "end")

    def programming(self, rule: Rule) -> None:
        self._run(self.rows, PULSE_WIDTH, "start")
        if rule.law == "ideal":  # its steps up and down cancel, so only their balance is needed
            counts, change = NET_PULSES, "alpha_p * up"
        else:
            counts, change = PULSES, f"up * {POTENTIATION[rule.law]} - down * {DEPRESSION[rule.law]}"
        _after_spikes(self._crossbar("programming", "output", "weight", "width", counts), order=3)
        limits = [RETENTION] * rule.retention + [PRECISION] * rule.levels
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
