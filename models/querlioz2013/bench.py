"""Small circuits that probe one part of the network at a time (Querlioz et al. 2013, Fig. 2 to 4 and 11)."""

from brian2 import Clock, Function, Network, NeuronGroup, SpikeMonitor, StateMonitor, second

from respike.models.querlioz2013.network import Layout, crossbar, input_layer, pulse_driver, pulse_ends
from respike.models.synapse import Synapse

# The voltages at the two ends of one device, in units of its programming threshold. The paper gives no amplitudes.
# Any will do with which neither pulse reaches +1 alone, and the output's second half reaches -1 only when alone.
WAVEFORMS = """
    input_spike : second (constant)
    output_spike : second (constant)
    t_PRE : second (shared, constant)
    width : second (shared, constant)       # of the input pulse
    half : second (shared, constant)        # of the output pulse
    since_input = t + dt/2 - input_spike : second
    since_output = t + dt/2 - output_spike : second
    reading = 0*second <= since_input and since_input < width : boolean
    first_half = 0*second <= since_output and since_output < half : boolean
    second_half = half <= since_output and since_output < 2*half : boolean
    active = input_spike <= output_spike and output_spike < input_spike + t_PRE : boolean
    V_input = 0.6 * int(reading or (active and (first_half or second_half))) : 1
    V_output = -0.6 * int(first_half) + 1.2 * int(second_half) : 1
    V_device = V_input - V_output : 1
"""

FIRES_ON_TIME = "t_in_timesteps == due"


def waveforms(cases: int, dt: float) -> Network:
    clock = Clock(dt * second, name="step")
    devices = NeuronGroup(cases, WAVEFORMS, clock=clock, name="devices")
    voltages = StateMonitor(devices, ["V_input", "V_output", "V_device"], record=True, clock=clock, name="voltages")
    return Network(devices, voltages)


def pairing(pairs: int, dt: float, synapse: Synapse) -> Network:
    """The network's own synapses, from inputs that each spike at a step of their own to one output that does too."""
    clock = Clock(dt * second, name="step")
    inputs = pulse_driver(pairs, "due : integer (constant)", FIRES_ON_TIME, "", clock)
    variables = "due : integer (constant)\nI : 1\nactive_inputs : integer"
    output = NeuronGroup(1, variables, threshold=FIRES_ON_TIME, reset="", clock=clock, name="outputs")
    return Network(inputs, pulse_ends(inputs), output, crossbar(inputs, output, synapse, has_read_disturb=False))


def coding(layout: Layout, image: Function) -> Network:
    """The network's own input neurons, with their spikes recorded."""
    step, digit = Clock(layout.dt * second, name="step"), Clock(layout.presentation * second, name="digit")
    inputs = input_layer(layout, image, step, digit)
    return Network(inputs, SpikeMonitor(inputs, name="raster"))
