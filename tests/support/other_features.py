"""A Brian2 script of parts that the crossbar device does not speed up: other_features.py DEVICE FOLDER"""

import sys

import brian2 as b2
import numpy as np
from brian2 import ms, mV, um

import respike.engines.crossbar  # noqa: F401

device, folder = sys.argv[1:]
b2.BrianLogger.log_level_error()
b2.prefs.codegen.target = "numpy"
b2.set_device(device, **({} if device == "runtime" else {"build_on_run": False}))


@b2.implementation("cpp", "#define HALF 0.5\ndouble halve(double x) { return HALF * x; }", headers=["<numeric>"])
@b2.check_units(x=1, result=1)
def halve(x):
    return x / 2


HALF = 3  # the macro above must not reach another code object
source = b2.SpikeGeneratorGroup(2, [0, 1, 0], [1, 1, 3] * ms, period=5 * ms)
cells = b2.NeuronGroup(3, "v : 1\nwins : 1", threshold="halve(v) > 1", reset="v = 0; wins += HALF")
driven = b2.Synapses(source, cells, on_pre="v += 0.3 * (1 + j)")
driven.connect()
empty = b2.Synapses(cells, cells, on_pre="v += 1")
empty.connect(False)

cable = b2.SpatialNeuron(
    b2.Cylinder(n=5, diameter=1 * um, length=100 * um),
    "Im = -1e-4 * siemens / cm**2 * v : amp / meter**2",
    method="exponential_euler",
)
onto_cable = b2.Synapses(cells, cable, on_pre="v_post += (1 + j) * mV")
onto_cable.connect()
trace = b2.StateMonitor(cells, "v", record=True)
rate = b2.PopulationRateMonitor(cells)

b2.run(20 * ms, report="text", profile=True)
trace.record_single_timestep()  # a code object of the schedule, called from outside it
if device != "runtime":
    b2.device.build(directory=folder, debug=True)
np.savez(f"{folder}/out.npz", wins=cells.wins[:], cable=cable.v[:] / mV, rate=rate.rate_[:], trace=trace.v[:])
assert len(b2.magic_network.profiling_info) > 5
if device != "runtime":
    b2.device.delete(directory=False)
