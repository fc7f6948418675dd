"""Memristors on a probe station: one programming pulse in every step."""

from brian2 import Clock, Network, NeuronGroup, StateMonitor, ms

from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION

PERIOD = 1 * ms


def pulse_train(count: int, recorded: int, law: str) -> Network:
    """Devices with `up` set are potentiated and the others depressed. The first `recorded` ones are monitored."""
    clock = Clock(PERIOD, name="step")
    devices = NeuronGroup(count, DEVICE + "up : 1 (shared, constant)", clock=clock, name="devices")
    step = f"up * {POTENTIATION[law]} - (1 - up) * {DEPRESSION[law]}"
    devices.run_regularly(f"G = clip(G + {step}, G_min, G_max)", when="groups", name="program")
    return Network(devices, StateMonitor(devices, "G", record=range(recorded), clock=clock, name="trace"))
