"""Memristors on a probe station: one programming pulse in every step."""

from brian2 import Clock, Network, NeuronGroup, StateMonitor, ms

from respike.models.derivations import joined
from respike.models.memristor import PULSE
from respike.models.synapse import Synapse

PERIOD = 1 * ms
PROBE = "up : 1 (shared, constant)"
STEP = "up * {potentiation} - (1 - up) * {depression}"


def pulse_train(count: int, recorded: int, synapse: Synapse) -> Network:
    """Devices with `up` set are potentiated and the others depressed. The first `recorded` ones are monitored."""
    clock = Clock(PERIOD, name="step")
    devices = NeuronGroup(count, synapse.device_variables() + PROBE, clock=clock, name="devices")
    devices.run_regularly(
        joined(synapse.noise("1"), PULSE.format(step=synapse.step(STEP))), when="groups", name="program"
    )
    return Network(devices, StateMonitor(devices, "G", record=range(recorded), clock=clock, name="trace"))
