"""A leaky integrate-and-fire circuit whose spikes raise a current that opposes the input."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt
from brian2 import Network, NeuronGroup, Quantity, amp, farad, ms, volt

from respike.models.parameters import Conductance, Duration

NEURON = """
    dV/dt = (I_in - g_leak * V - I_adapt) / C_mem : volt
    dI_adapt/dt = -I_adapt / tau_adapt : amp
    I_in : amp (constant)
    interval : second               # between its last two spikes
    previous : second               # its last spike
    C_mem : farad (shared, constant)
    g_leak : siemens (shared, constant)
    V_spike : volt (shared, constant)
    I_step : amp (shared, constant)
    tau_adapt : second (shared, constant)
"""
THRESHOLD = "V > V_spike"
RESET = """
    V = 0 * volt
    I_adapt += I_step
    interval = t - previous
    previous = t
"""


@dataclass(frozen=True)
class Parameters:
    """The keys of model/adapting_neuron.yaml, with their units and bounds."""

    C_mem: Annotated[Quantity, farad, Gt(0)]
    g_leak: Conductance
    V_spike: Annotated[Quantity, volt, Gt(0)]
    I_step: Annotated[Quantity, amp, Ge(0)]
    tau_adapt: Duration


def wiring(count: int) -> Network:
    return Network(
        NeuronGroup(count, NEURON, threshold=THRESHOLD, reset=RESET, method="rk2", dt=0.1 * ms, name="neurons")
    )
