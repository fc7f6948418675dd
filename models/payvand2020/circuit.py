"""The learning circuit of Fig. 2, block by block (Payvand et al. 2020, doi:10.1109/AICAS48895.2020.9073998).

One row drives one column. `circuit_blocks.cir` holds the same blocks as transistors, under the same colours.
"""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Lt
from brian2 import Function, Network, NeuronGroup, Quantity, StateMonitor, amp, ohm, second, siemens, volt

from respike.models.parameters import Capacitance, Duration, Rate

Current = Annotated[Quantity, amp, Gt(0)]

PROCESS = {
    "V_dd": 1.8 * volt,  # section III-D: the column is pinned at half of it
    "V_trip": 0.46 * volt,  # of the sampler's inverter, with the generic transistors
}

EQUATIONS = """
    # Green: the integrator. Each input adds `jump`.
    dP/dt = -P / tau : amp

    # Red: the pseudo resistor and the buffer.
    V_epsp = R * P : volt

    # Pink: the device follows the row, unless it is switched out to be programmed.
    V_mmr = (1 - abs(programming)) * V_epsp + programming * V_dd / 2 : volt

    # Yellow: the front end sums the column, and normalises the sum.
    I_column = (G_others + (1 - abs(programming)) * G) * V_epsp : amp
    I_nn = I_norm * (I_column + I_idle) / (I_column + I_idle + I_half) : amp

    # Dark blue: the bump circuit gives the sign of Eq. 4. A differential pair compares currents by their ratio.
    error = (I_target - I_nn) / (I_target + I_nn) : 1 (constant over dt)
    is_up = int(error > theta) : 1
    is_down = int(error < -theta) : 1
    is_stop = 1 - is_up - is_down : 1

    # Light blue: the bidirectional neuron fires at v = 1 or -1, and rests during its event.
    dv/dt = (is_up - is_down) * (1 - abs(E_i)) / (1 / rate - t_event) : 1
    E_i = polarity * int(t - onset < t_event - dt / 2) : 1 (constant over dt)
    polarity : 1
    onset : second

    # Purple: the sampler. The trace charges a node during an event, and the pulse lasts until it has leaked away.
    dV_x/dt = (abs(E_i) * P - I_leak) / C_sample : volt
    programming = polarity * int(V_x > V_trip) : 1

    tau : second (shared, constant)
    jump : amp (shared, constant)
    R : ohm (shared, constant)
    G : siemens (shared, constant)
    G_others : siemens (shared, constant)
    I_idle : amp (shared, constant)
    I_half : amp (shared, constant)
    I_norm : amp (shared, constant)
    I_target : amp (shared, constant)
    theta : 1 (shared, constant)
    rate : hertz (shared, constant)
    t_event : second (shared, constant)
    C_sample : farad (shared, constant)
    I_leak : amp (shared, constant)
"""

EVENT = "polarity = sign(v); onset = t + dt; v = 0"
EACH_STEP = """
    P += jump * inputs(t, 0)
    v *= int(v * (is_up - is_down) > 0)    # an oscillator that is not enabled is emptied
    V_x = clip(V_x, 0 * volt, V_dd)
"""

TRACES = ("P", "V_epsp", "V_mmr", "I_column", "I_nn", "is_up", "is_down", "is_stop", "E_i", "programming")


@dataclass(frozen=True)
class Circuit:
    """The parameters of both the equations and the netlist."""

    tau: Duration
    jump: Current
    R: Annotated[Quantity, ohm, Gt(0)]
    G: Annotated[Quantity, siemens, Gt(0)]
    G_others: Annotated[Quantity, siemens, Gt(0)]
    I_idle: Current
    I_half: Current
    I_norm: Current
    I_target: Current
    theta: Annotated[float, Ge(0), Lt(1)]
    rate: Rate
    t_event: Duration
    C_sample: Capacitance
    I_leak: Current

    def __post_init__(self) -> None:
        if self.rate * self.t_event > 0.5:
            raise ValueError("t_event must be at most half of the period 1 / rate")


def wiring(dt: float, inputs: Function) -> Network:
    """`inputs(t, 0)` is 1 in the step of an input event."""
    names = {**PROCESS, "inputs": inputs}
    circuit = NeuronGroup(
        1, EQUATIONS, "euler", threshold="abs(v) >= 1", reset=EVENT, namespace=names, dt=dt * second, name="circuit"
    )
    circuit.run_regularly(EACH_STEP, when="after_groups", name="each_step")
    return Network(circuit, StateMonitor(circuit, TRACES, record=True, name="traces"), name="learning_circuit")
