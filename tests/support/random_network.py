"""A Brian2 script that knows nothing of respike but the device's name: random_network.py DEVICE SEED FOLDER [FLAG...]

It mixes what the crossbar device speeds up with what it must leave to the stock templates and queue.
The flags, which are for the compiler, come as late as a script can set them.
"""

import sys

import brian2 as b2
import numpy as np
from brian2 import ms

import respike.engines.crossbar  # noqa: F401

device, seed, folder, *flags = sys.argv[1:]
b2.BrianLogger.log_level_error()
b2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j2"]  # Brian2 would start a compiler for each file at once
b2.set_device(device, build_on_run=False)
b2.defaultclock.dt = 0.5 * ms
b2.seed(int(seed))
rng = np.random.default_rng(int(seed))


def steps(most):
    return int(rng.integers(1, most)) * 0.5 * ms


def delay(most):
    """As often on a half step as on a whole one."""
    return steps(2 * most) / 2 + 0.25 * ms


drive = b2.TimedArray(rng.uniform(0, 0.6, 20), dt=10 * ms)
# More neurons than one word of the threshold's search, and bursts beyond the few that the ring copies at once.
noise = b2.PoissonGroup(int(rng.integers(65, 200)), "(20 + 600 * int(t > 50*ms and t < 53*ms)) * Hz")
cells = b2.NeuronGroup(
    int(rng.integers(65, 150)),
    "dv/dt = (drive(t) + gap + field - v) / (10*ms) : 1 (unless refractory)\ngap : 1\nfield : 1\nheard : integer",
    threshold="v > 1",
    reset="v = 0.2 * rand()",
    refractory=steps(6),
    method="euler",
)
few = b2.NeuronGroup(
    int(rng.integers(3, 40)),
    "dv/dt = (0.8 - v) / (5*ms) : 1\nload : 1",
    threshold="v > 1",
    reset="v = 0",
    method="exact",
)
cut = int(rng.integers(10, 50))

plastic = b2.Synapses(
    noise,
    cells,
    "w : 1\nrate : 1 (constant)\ndApre/dt = -Apre / (20*ms) : 1 (event-driven)",
    on_pre="v_post += w; Apre += 1",
    on_post="w = clip(w + rate * (Apre - 0.4) * exp(-w), 0, 0.2); heard_post += int(Apre > 0.5)",
    delay=delay(8),
)
plastic.connect()
plastic.w, plastic.rate = "0.1 * rand()", "0.01 * rand()"
if int(seed) % 2:
    plastic.run_regularly("rate *= 0.9", dt=7 * ms)  # Brian2 lets a run change a constant

# All-to-all between subgroups, with a write to the source, a sum onto the source, and random transmission.
block = b2.Synapses(
    cells[cut:], few[1:], "w : 1", on_pre="v_post += w * int(rand() < 0.7); v_pre -= 0.001 * j", delay=delay(5)
)
block.connect()
block.w = "0.1 * rand()"
# All-to-all onto itself, where each synapse sees what the one before it wrote.
recurrent = b2.Synapses(few, few, "load_pre = v_post : 1 (summed)", on_pre="v_post += 0.01 * v_pre - 0.02")
recurrent.connect()
field = b2.Synapses(few, cells[:cut], "field_post = 0.01 * v_pre * (1 + i - j / N_post) : 1 (summed)")
field.connect()

# Neurons that wait for a time of their own: some far ahead, overdue or never, on a clock that starts again.
timed = b2.NeuronGroup(
    int(rng.integers(128, 1300)),
    "first : second\nlater : second\nonset : second (shared)\nallowed : 1",
    threshold="(t - onset >= first or later < t - onset) and allowed > 0",
    reset="first += 30 * ms * rand() - 2 * ms; later += 400 * ms * rand()",
    refractory=steps(4),
)
timed.run_regularly("onset = t - 0.3 * dt; first = 40 * ms * rand(); later = 90 * ms * rand()", dt=70 * ms)
timed.run_regularly("allowed = rand() - 0.2", dt=3 * ms)
timed.first[:3], timed.later[:3] = [np.nan, np.inf, -np.inf] * ms, [5, np.nan, np.inf] * ms
# Sums of rows, wider than the registers, between subgroups. The columns are edited in a copy.
wide = b2.NeuronGroup(int(rng.integers(200, 500)), "x : 1\ny : 1", threshold="x > 3", reset="x = 0")
rows = b2.Synapses(
    timed[5:60],
    wide[3:],
    "w : 1",
    on_pre={"up": "x_post += w", "down": "y_post -= w * (allowed_pre + t / ms)"},
    on_post="w = clip(w + 0.1 * allowed_pre, 0.1, 0.5)",
    delay={"down": delay(5)},
)
rows.connect()
rows.w = "0.5 * rand()"

# A band of neighbours, from a subgroup.
band = b2.Synapses(timed[70:120], wide[7:], "w : 1", on_pre="y_post += w * allowed_pre; w *= 0.9", delay=delay(3))
band.connect(j="k for k in range(2 * i, 2 * i + 60) if i != 3")
band.w = "rand()"

# The fallbacks: sparse, unequal delays, every pair but in another order, and synapses onto synapses.
sparse = b2.Synapses(cells, cells, "gap_post = 0.01 * (v_pre - v_post) : 1 (summed)", on_pre="v_post += 0.03")
sparse.connect(p=0.1)
sparse.delay = "int(20 * rand()) * 0.25 * ms"
shuffled = b2.Synapses(few, few, "w : 1", on_pre="v_post -= w; w *= 0.99", on_post="w += 0.001", delay=steps(4))
pairs = rng.permutation(len(few) ** 2)
shuffled.connect(i=pairs // len(few), j=pairs % len(few))
shuffled.w = "0.02 * rand()"
modulation = b2.Synapses(noise, shuffled, on_pre="w_post += 0.001")
modulation.connect(i=np.arange(9), j=np.arange(9))

# Rates from a table, into synapses of which many share a delay, and a few have one of their own.
table = b2.TimedArray(rng.uniform(0, 300, (6, 40)) * b2.Hz, dt=15 * ms)
tabled = b2.PoissonGroup(40, "table(t, i)")
bundled = b2.Synapses(tabled, wide[:90], "w : 1", on_pre="y_post = 0.5 * y_post + w; w += 0.01")
bundled.connect()
bundled.delay = "int(12 * rand() ** 4) * ms"

# Names that the locals of a template, with or without their underscore, or a namespace might have.
AWKWARD = ["pre", "post", "k", "row", "rows", "columns", "first", "count", "event", "due", "factor", "factor_of"]
AWKWARD += ["written", "awake", "wakes", "changed", "changes", "check", "crossed", "possible", "synapses"]
AWKWARD += ["target_size", "time_of", "calendar", "step", "network", "clocks"]
traces = "\n".join(f"{name} : 1" for name in AWKWARD)
mixing = "; ".join(
    f"{a} = 0.5 * {a} + 0.4 * {b} + crossbar" for a, b in zip(AWKWARD, rng.permutation(AWKWARD), strict=True)
)
crossbar = 0.01
odd = b2.NeuronGroup(
    70,
    f"{traces}\ng : 1\nG : 1",
    threshold=f"{' + '.join(AWKWARD)} + g - G > 2",
    reset="; ".join(f"{name} *= 0.1" for name in AWKWARD),
    name="std",
)
odd.g, odd.G = rng.random(70), 0.5 * rng.random(70)
odd.run_regularly(mixing)
# Sums onto either side, of a matrix or not.
onto = ["inflow_pre", "inflow_post"][int(seed) % 2]
sides = [b2.NeuronGroup(size, "inflow : 1\nx : 1", threshold="rand() < 0.05") for size in (9, 33)]
named = b2.Synapses(
    *sides,
    f"{traces}\n{onto} = pre * x_pre - post * x_post + k + row : 1 (summed)",
    on_pre=f"{mixing}; x_post += count",
    on_post=f"{mixing}; x_pre += first",
    name="crossbar",
)
named.connect()
named.delay = delay(9)
named.run_regularly(mixing, dt=2.5 * ms)
if hasattr(cells, "run_at"):  # since Brian2 2.10; the times lie on steps, between them, and beyond the end
    cells.run_at("heard += int(t > 60 * ms)", times=[0, 20.5, 33.3, 33.4, 70, 100, 150.1, 900] * ms)

monitors = {"cells": b2.SpikeMonitor(cells), "few": b2.SpikeMonitor(few), "timed": b2.SpikeMonitor(timed)}
monitors["odd"] = b2.SpikeMonitor(odd)
trace = b2.StateMonitor(few, ["v", "load"], record=[0, 2], dt=1.5 * ms)
network = b2.Network(b2.collect(), monitors, sides)

network.run(100 * ms)
# Spikes are in flight while a delay, a constant and the wiring change.
plastic.delay = delay(8) + 4 * ms
plastic.rate = "2 * rate"
block.connect(i=0, j=0)
rows.w = "0.9 * w"
timed.first = "first - 5 * ms"
network.run(100 * ms)
# Threads come too late for either device now, and the stock one would lose spikes.
b2.prefs.devices.cpp_standalone.openmp_threads = 2 * (device == "crossbar")
if flags:
    b2.prefs.codegen.cpp.extra_compile_args = [*flags, "-w", "-std=c++11"]
b2.device.build(directory=folder)

np.savez(
    f"{folder}/out.npz",
    **{f"{name}_spikes": np.array([monitor.i[:], monitor.t_[:]]) for name, monitor in monitors.items()},
    v=cells.v[:],
    heard=cells.heard[:],
    plastic=plastic.w[:],
    rows=rows.w[:],
    band=band.w[:],
    wide=[wide.x[:], wide.y[:]],
    shuffled=shuffled.w[:],
    named=[named.variables[name].get_value() for name in AWKWARD],
    sides=np.concatenate([[side.inflow[:], side.x[:]] for side in sides], axis=1),
    trace=[trace.v[:], trace.load[:]],
)
