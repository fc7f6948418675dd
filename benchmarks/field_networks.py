"""Networks that the field runs and that were not written for the crossbar device, each from its paper's equations."""

import numpy as np
from brian2 import (
    Hz,
    Network,
    NeuronGroup,
    PoissonGroup,
    SpikeMonitor,
    Synapses,
    TimedArray,
    ms,
    mV,
    nS,
    pA,
    pF,
    second,
    seed,
)

_UNITS = {"ms": ms, "mV": mV, "nS": nS, "pA": pA, "pF": pF, "Hz": Hz}


def _cells(count: int, equations: str, name: str = "cells", **options: object) -> NeuronGroup:
    return NeuronGroup(count, equations, namespace=_UNITS, name=name, **options)


def _balanced(cells: NeuronGroup, excite: str, inhibit: str, **learning: str) -> tuple[Network, Synapses]:
    """Four fifths of the cells excite, the others inhibit, and 2% of the pairs are connected."""
    border = len(cells) * 4 // 5
    excitation = Synapses(cells[:border], cells, on_pre=excite, namespace=_UNITS, name="excitation")
    inhibition = Synapses(cells[border:], cells, on_pre=inhibit, **learning, namespace=_UNITS, name="inhibition")
    seed(0)
    excitation.connect(p=0.02)
    inhibition.connect(p=0.02)
    return Network(cells, excitation, inhibition, SpikeMonitor(cells, record=False, name="spikes")), inhibition


def cuba() -> Network:
    """Benchmark 2 of Brette et al. 2007, doi:10.1007/s10827-007-0038-6."""
    equations = """
        dv/dt = (-49*mV - v + v_e + v_i) / (20*ms) : volt (unless refractory)
        dv_e/dt = -v_e / (5*ms) : volt
        dv_i/dt = -v_i / (10*ms) : volt
    """
    cells = _cells(4000, equations, threshold="v > -50*mV", reset="v = -60*mV", refractory=5 * ms, method="exact")
    cells.v = np.random.default_rng(0).uniform(-60, -50, 4000) * mV
    return _balanced(cells, "v_e_post += 1.62*mV", "v_i_post -= 9*mV")[0]


def cobahh() -> Network:
    """Benchmark 3 of Brette et al. 2007: Traub and Miles's channels on a membrane of 20,000 square micrometres."""
    equations = """
        dv/dt = (10*nS * (-60*mV - v) - g_e * v + g_i * (-80*mV - v) + I_Na + I_K) / (200*pF) : volt
        I_Na = 20000*nS * m**3 * h * (50*mV - v) : amp
        I_K = 6000*nS * n**4 * (-90*mV - v) : amp
        u = v/mV + 63 : 1
        dm/dt = (1.28 / exprel((13 - u) / 4) * (1 - m) - 1.4 / exprel((u - 40) / 5) * m) / ms : 1
        dh/dt = (0.128 * exp((17 - u) / 18) * (1 - h) - 4 / (1 + exp((40 - u) / 5)) * h) / ms : 1
        dn/dt = (0.16 / exprel((15 - u) / 5) * (1 - n) - 0.5 * exp((10 - u) / 40) * n) / ms : 1
        dg_e/dt = -g_e / (5*ms) : siemens
        dg_i/dt = -g_i / (10*ms) : siemens
    """
    cells = _cells(4000, equations, threshold="v > -20*mV", refractory=3 * ms, method="exponential_euler")
    rng = np.random.default_rng(0)
    cells.v = rng.normal(-65, 5, 4000) * mV
    cells.g_e, cells.g_i = rng.normal(40, 15, 4000) * nS, rng.normal(200, 120, 4000) * nS
    return _balanced(cells, "g_e_post += 6*nS", "g_i_post += 67*nS")[0]


def vogels() -> Network:
    """Inhibitory plasticity of Vogels et al. 2011, doi:10.1126/science.1211095, here on all inhibitory synapses."""
    equations = """
        dv/dt = (10*nS * (-60*mV - v) - g_e * v + g_i * (-80*mV - v) + 200*pA) / (200*pF) : volt (unless refractory)
        dg_e/dt = -g_e / (5*ms) : siemens
        dg_i/dt = -g_i / (10*ms) : siemens
    """
    cells = _cells(10_000, equations, threshold="v > -50*mV", reset="v = -60*mV", refractory=5 * ms, method="euler")
    cells.v = np.random.default_rng(0).uniform(-60, -50, 10_000) * mV
    network, inhibition = _balanced(
        cells,
        "g_e_post += 0.3*nS",
        "x += 1; w = clip(w + 0.01 * (y - 0.12), 0, 100); g_i_post += w*nS",
        on_post="y += 1; w = clip(w + 0.01 * x, 0, 100)",
        model="w : 1\ndx/dt = -x / (20*ms) : 1 (event-driven)\ndy/dt = -y / (20*ms) : 1 (event-driven)",
    )
    inhibition.w = 2
    return network


def diehl_cook(has_delays: bool = True) -> Network:
    """Diehl and Cook 2015, doi:10.3389/fncom.2015.00099, with 400 outputs and their triplet rule.

    The images are random, with the mean brightness of MNIST. As in the authors' code, input delays reach 10 ms.
    """
    rng = np.random.default_rng(0)
    images = TimedArray(63.75 * (rng.random((20, 784)) < 0.13) * Hz, dt=350 * ms, name="images")
    inputs = PoissonGroup(784, "images(t, i)", namespace={"images": images}, name="inputs")
    conductances = "dg_e/dt = -g_e / (1*ms) : 1\ndg_i/dt = -g_i / (2*ms) : 1\n"
    equations = """
        dv/dt = (-65*mV - v - g_e * v + g_i * (-100*mV - v)) / (100*ms) : volt (unless refractory)
        dtheta/dt = -theta / (1e7*ms) : volt
    """
    firing = {"threshold": "v > -52*mV + theta", "reset": "v = -65*mV; theta += 0.05*mV", "refractory": 5 * ms}
    cells = _cells(400, conductances + equations, **firing, method="euler")
    equations = "dv/dt = (-60*mV - v - g_e * v + g_i * (-85*mV - v)) / (10*ms) : volt (unless refractory)"
    firing = {"threshold": "v > -40*mV", "reset": "v = -45*mV", "refractory": 2 * ms}
    interneurons = _cells(400, conductances + equations, "interneurons", **firing, method="euler")
    cells.v, interneurons.v = -65 * mV, -60 * mV

    traces = {"pre": 20, "post": 20, "slow": 40}
    plastic = Synapses(
        inputs,
        cells,
        "w : 1\n" + "\n".join(f"d{x}/dt = -{x} / ({tau}*ms) : 1 (event-driven)" for x, tau in traces.items()),
        on_pre="g_e_post += w; pre = 1; w = clip(w - 0.0001 * post, 0, 1)",
        on_post="w = clip(w + 0.01 * pre * slow, 0, 1); post = 1; slow = 1",
        namespace=_UNITS,
        name="plastic",
    )
    plastic.connect()
    plastic.w, plastic.delay = rng.uniform(0, 0.2, 784 * 400), has_delays * rng.uniform(0, 10, 784 * 400) * ms
    forward = Synapses(cells, interneurons, on_pre="g_e_post += 10.4", name="forward")
    forward.connect(j="i")
    back = Synapses(interneurons, cells, on_pre="g_i_post += 17", name="back")
    back.connect("i != j")
    return Network(
        inputs, cells, interneurons, plastic, forward, back, SpikeMonitor(cells, record=False, name="spikes")
    )


def stdp() -> Network:
    """Song, Miller and Abbott 2000, doi:10.1038/78829: 1,000 Poisson inputs onto one neuron."""
    inputs = PoissonGroup(1000, 15 * Hz, name="inputs")
    equations = "dv/dt = (-74*mV - v - g * v) / (10*ms) : volt\ndg/dt = -g / (5*ms) : 1"
    cell = _cells(1, equations, threshold="v > -54*mV", reset="v = -60*mV", method="euler")
    cell.v = -60 * mV
    plastic = Synapses(
        inputs,
        cell,
        "w : 1\ndx/dt = -x / (20*ms) : 1 (event-driven)\ndy/dt = -y / (20*ms) : 1 (event-driven)",
        on_pre="g_post += w; x += 1e-4; w = clip(w + y, 0, 0.01)",
        on_post="y -= 1.05e-4; w = clip(w + x, 0, 0.01)",
        namespace=_UNITS,
        name="plastic",
    )
    plastic.connect()
    plastic.w = np.random.default_rng(0).uniform(0, 0.01, 1000)
    return Network(inputs, cell, plastic, SpikeMonitor(cell, record=False, name="spikes"))


def gated(is_tuned: bool) -> Network:
    """Pulses of 10 ms through learning synapses: as one summed variable, or kept up to date by hand."""
    equations = "pulse : 1\nrate : Hz (constant)"
    inputs = _cells(1000, equations, "inputs", threshold="rand() < rate * dt", reset="pulse = 1", refractory=11 * ms)
    inputs.rate = 10 * Hz
    cells = _cells(200, "dv/dt = (I / 40 - v) / (50*ms) : 1\nI : 1", threshold="v > 1", reset="v = 0", method="euler")
    ends = Synapses(inputs, inputs, on_pre="pulse_post = 0", delay=10 * ms, name="ends")
    ends.connect(j="i")
    change = "0.01 * (pulse_pre - 0.18 * w)"
    if is_tuned:
        # Learning acts on the pulses of the next step, as in the plain form, so it comes after the reset.
        paths = {"on_pre": {"rise": "I_post += w", "fall": "I_post -= w"}, "delay": {"fall": 10 * ms}}
        on_post = f"change = {change}; w += change; I_post += change * pulse_pre"
        plastic = Synapses(inputs, cells, "w : 1", **paths, on_post=on_post, name="plastic")
    else:
        model = "w : 1\nI_post = w * pulse_pre : 1 (summed)"
        plastic = Synapses(inputs, cells, model, on_post=f"w += {change}", name="plastic")
    plastic.post.when = "after_resets"
    plastic.connect()
    plastic.w = np.random.default_rng(0).random(200_000)
    return Network(inputs, cells, ends, plastic, SpikeMonitor(cells, record=False, name="spikes"))


# Each with its wiring, the arguments of that, and the simulated time of a turn.
NETWORKS = {
    "cuba": (cuba, (), 5 * second),
    "cobahh": (cobahh, (), 0.3 * second),
    "vogels": (vogels, (), 1 * second),
    "diehl-cook": (diehl_cook, (True,), 7 * second),
    "diehl-cook-no-delays": (diehl_cook, (False,), 7 * second),
    "stdp": (stdp, (), 20 * second),
    "gated": (gated, (False,), 50 * second),
    "gated-by-hand": (gated, (True,), 50 * second),
}
