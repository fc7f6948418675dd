"""A Brian2 script of whole numbers that are mostly at rest: resting_network.py DEVICE FOLDER

Each group is disturbed in one way only, so a way that fails to wake its neurons shows in that group's spikes.
"""

import sys

import brian2 as b2
import numpy as np
from brian2 import ms

import respike.engines.crossbar  # noqa: F401

device, folder = sys.argv[1:]
b2.BrianLogger.log_level_error()
b2.prefs.codegen.target = "numpy"
b2.prefs.codegen.cpp.extra_compile_args = ["-O0", "-w", "-std=c++11"]
if device != "runtime":
    b2.set_device(device, build_on_run=False)
b2.defaultclock.dt = 1 * ms
rng = np.random.default_rng(0)
network, monitors = b2.Network(), {}


def group(name, size, model="", threshold="v > 6", reset="v = 0", **options):
    """Once pushed, a neuron climbs to its threshold, spikes and rests."""
    cells = b2.NeuronGroup(size, f"v : integer\n{model}", threshold=threshold, reset=reset, name=name, **options)
    cells.run_regularly("v += int(v > 0)")
    monitors[name] = b2.SpikeMonitor(cells)
    network.add(cells, monitors[name])
    return cells


def connect(source, target, count, *model, **code):
    synapses = b2.Synapses(source, target, *model, **code)
    synapses.connect(i=rng.integers(len(source), size=count), j=rng.integers(len(target), size=count))
    network.add(synapses)
    return synapses


source = b2.SpikeGeneratorGroup(8, rng.integers(8, size=60), rng.choice(150, 60, replace=False) * ms)
network.add(source)

# Bundles of three delays onto a subgroup, in 63 pages and a short one. The order of delivery shows in `mixed`.
bundled = group("bundled", 2030, "mixed : integer")
on_pre = "v_post += 1; mixed_post = (3 * mixed_post + tag) % 1009"
bundles = connect(source, bundled[1500:], 400, "tag : integer", on_pre=on_pre)
bundles.tag, bundles.delay = np.arange(400), rng.choice([0, 2, 9], 400) * ms

# A synapse that writes to its source, and not to its target.
connect(group("backwards", 100), source, 30, on_post="v_pre += 1")

# A reset that wakes a second update, which wakes the first again.
chained = group("chained", 1024, "u : integer", reset="v = 0; u = 1")
chained.run_regularly("u += int(u > 0); v += int(u == 5); u *= int(u < 5)")
connect(source, chained, 6, on_pre="v_post += 1", delay=3 * ms)

# A link to other places in another group.
linked = group("linked", 80, "seen : integer (linked)", threshold="seen == 4")
linked.seen = b2.linked_var(bundled, "v", index=np.arange(2029, 1949, -1))

# A shared parameter that another clock changes, and a refractory neuron that waits above its threshold.
shared = group("parameter", 70, "level : integer (shared)", threshold="i == level")
shared.run_regularly("level = (level + 17) % 140", dt=7 * ms)
connect(source, group("refractory", 90, refractory=25 * ms), 10, on_pre="v_post += 1")

# A sum, and a function of the user's that writes to an array behind Brian2's back.
summed = group("summed", 66, "total : integer", threshold="total == 3")
connect(bundled[1500:], summed, 60, "total_post = v_pre : integer (summed)")
poked = group("poked", 128)


@b2.implementation("cpp", "int poke(int k) { return brian::_array_poked_v[k] += 1; }")
@b2.check_units(k=1, result=1)
@b2.declare_types(k="integer", result="integer")
def poke(k):
    poked.variables["v"].get_value()[k] += 1
    return 0


finger = b2.NeuronGroup(1, "k : integer\nunused : integer")
finger.run_regularly("k = (k + 37) % 128; unused = poke(k)", dt=40 * ms)
network.add(finger)

network.run(50 * ms)
# Spikes are in flight while the bundles fall apart and form again, and a script sets a neuron going.
bundles.delay = rng.integers(100, size=400) * ms
chained.v[1023] = 1
network.run(50 * ms)
bundles.delay = rng.choice([1, 4], 400) * ms
network.run(60 * ms)
if device != "runtime":
    b2.device.build(directory=folder)

spikes = {name: np.array([monitor.i[:], np.rint(monitor.t / ms)]) for name, monitor in monitors.items()}
np.savez(f"{folder}/out.npz", mixed=bundled.mixed[:], **spikes)
