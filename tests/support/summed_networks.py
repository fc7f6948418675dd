"""Brian2 scripts with summed variables: summed_networks.py NETWORK DEVICE PRECISION FOLDER"""

import sys

import brian2 as b2
import numpy as np
from brian2 import ms

import respike.engines.crossbar  # noqa: F401

name, device, precision, folder = sys.argv[1:]
b2.BrianLogger.log_level_error()
b2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j2"]  # Brian2 would start a compiler for each file at once
b2.prefs.codegen.target = "numpy"
b2.prefs.core.default_float_dtype = getattr(np, precision)
if device != "runtime":
    b2.set_device(device, build_on_run=False)
b2.defaultclock.dt = 1 * ms
rng = np.random.default_rng(0)

SOURCES = """
    period : integer (constant)
    s : 1           # opened by the reset, closed by a one-to-one pathway
    trace : 1       # decays on a slower clock
    pushed : 1      # written by many synapses
    huge : 1        # by turns a hundred million and one
    last : integer
    width : integer (shared)
    recent = int(t_in_timesteps - last < width) : 1
"""
RESET = "s = 1; trace += 0.3; last = t_in_timesteps; huge = 1 + 1e8 * int(i == 7 and huge < 2)"
LEARNING = {"on_pre": "w = 0.9 * w + 0.01 * j", "on_post": "w += 0.1 * s_pre + 0.05"}
CASES = {  # the expression, the options of the synapses, and those of connect
    "matrix": ("(w - 0.2) * s_pre", LEARNING, {}),
    "lists": ("-w * s_pre * trace_pre / N_incoming", LEARNING, {"condition": "(7 * i + j) % 5 < 2 and j != 3"}),
    "shuffled": ("w * pushed_pre", LEARNING, {"i": rng.integers(40, size=200), "j": rng.integers(19, size=200)}),
    "subgroups": ("w * s_pre * (2 - v_post)", LEARNING, {}),
    "timed": ("(w + v_post) * recent_pre", {}, {}),
    "swings": ("w * huge_pre", {}, {}),
    "meddled": ("w * s_pre", {}, {}),
    "ungated": ("w + s_pre", {}, {}),
}


def writers():
    """Gates and weights are written in every way. No sum affects a spike, so both precisions have the same spikes."""
    b2.prefs.codegen.cpp.extra_compile_args = ["-O0", "-w", "-std=c++17"]
    # Twice all sources spike, the second time in the step in which the first pulses end.
    firing = "(t_in_timesteps + i) % period == 0 or t_in_timesteps == 70 or t_in_timesteps == 73"
    sources = b2.NeuronGroup(40, SOURCES, threshold=firing, reset=RESET, name="sources")
    sources.period, sources.width, sources.last = rng.integers(9, 60, 40), 4, -100
    sources.run_regularly("trace *= 0.8", dt=7 * ms)
    ends = b2.Synapses(sources[2:], sources[1:-1], on_pre="s_post = 0", delay=3 * ms)
    ends.connect(j="i")
    pushes = b2.Synapses(sources, sources, on_pre="pushed_post += 1", on_post="pushed_pre = 0")
    pushes.connect("(i + 2 * j) % 13 == 0")

    variables = "v : 1\n" + "".join(f"I_{case} : 1\n" for case in CASES)
    targets = b2.NeuronGroup(19, variables, threshold="(t_in_timesteps + 3 * i) % 41 == 0", reset="v += 0.125")
    targets.run_regularly("I_meddled += 5", dt=3 * ms, when="end")
    synapses = {}
    for case, (expression, options, connection) in CASES.items():
        pair = (sources[5:30], targets[2:9]) if case == "subgroups" else (sources, targets)
        synapses[case] = own = b2.Synapses(*pair, f"w : 1\nI_{case}_post = {expression} : 1 (summed)", **options)
        own.connect(**connection)
        own.w = "0.5 + 0.4 * sin(i + 3 * j)"
    synapses["shuffled"].pre.delay = "(j % 3) * ms"
    synapses["meddled"].run_regularly("w = 1.5 - w", dt=50 * ms)
    monitor = b2.StateMonitor(targets, [f"I_{case}" for case in CASES], record=True, when="end")
    network = b2.Network(sources, ends, pushes, targets, *synapses.values(), monitor)

    given = {synapses["meddled"].w: rng.random(40 * 19).astype(precision), sources.s: np.ones(40, precision)}
    if device == "runtime":
        for variable, values in given.items():
            variable[:] = values
    else:
        b2.device.apply_run_args()
    network.run(150 * ms)
    synapses["matrix"].w, sources.width, sources.s = "1 - w", 9, "0.5 * int(i % 3 == 0)"
    synapses["lists"].connect("i == 2 * j and j != 3")
    network.run(150 * ms)
    if device != "runtime":
        b2.device.build(directory=f"{folder}/project", run_args=given, with_output=False)
    return {case: getattr(monitor, f"I_{case}") for case in CASES}


def chaos():
    """One other rounding changes every later value. The traces have names that the templates use as well."""
    model = "dk/dt = (I + J - k) / (10*ms) : 1\nI : 1\nJ : 1\nr : 1\ns : 1"
    cells = b2.NeuronGroup(100, model, threshold="k > 1", refractory="k > 1", method="euler")
    cells.run_regularly("r = tanh(k); s = clip(r - 0.9, 0, 1)")
    cells.k = rng.standard_normal(100)
    traces = "".join(f"d{trace}/dt = -{trace} / (20*ms) : 1 (event-driven)\n" for trace in ("pre", "post", "rows"))
    synapses = b2.Synapses(
        cells,
        cells,
        traces + "w : 1\nI_pre = w * r_post : 1 (summed)\nJ_post = w * s_pre : 1 (summed)",
        on_pre="pre = 1; rows = 1",
        on_post="post = 1; w += 0.001 * (pre - rows / 2)",
    )
    synapses.connect()
    synapses.w = 0.4 * rng.standard_normal(10_000)
    spikes = b2.SpikeMonitor(cells)
    b2.Network(cells, synapses, spikes).run(3000 * ms)
    b2.device.build(directory=f"{folder}/project", with_output=False)
    return {"k": cells.k[:], "w": synapses.w[:], "spikes": spikes.i[:]}


np.savez(f"{folder}/out.npz", **{"writers": writers, "chaos": chaos}[name]())
