"""A crossbar of memristors that learns without supervision (Querlioz et al. 2013, doi:10.1109/TNANO.2013.2250995).

Parameters are shared variables and not constants, so that one compiled build serves a whole sweep.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Clock, EventMonitor, Function, Network, NeuronGroup, Quantity, Synapses, second

from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION, Memristor, dispersed
from respike.models.querlioz2013.parameters import Parameters
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

# Input neurons, one for each pixel (sections II-C and III-C). Their times count from the onset of the digit.

INPUT = """
    interval : second               # mean time between two spikes
    next_spike : second
    next_noise : second
    onset : second (shared)
    max_rate : Hz (shared, constant)
    phase_spread : 1 (shared, constant)     # 0: in phase, 1: out of phase
    jitter : 1 (shared, constant)
    noise_rate : Hz (shared, constant)
"""
NEW_DIGIT = """
    onset = t
    interval = 255 / (max_rate * clip(image(t, i), 1e-9, 255))
    next_spike = interval * {first}
"""
CODES = {  # the first and every later wait, in intervals
    "periodic": ("(0.5 + phase_spread * (rand() - 0.5))", "(1 + jitter * (2 * rand() - 1))"),
    "poisson": ("-log(1 - rand())", "-log(1 - rand())"),
}
NOISE_WAIT = "-log(1 - rand()) / noise_rate"

INPUT_PULSE = """
    last_spike : integer            # in steps
    rising : 1                      # 0 if that spike only prolonged a pulse that was still on
    spikes : integer
    width : integer (shared, constant)      # of the pulse, in steps
"""
PULSE = "rising = int(last_spike < t_in_timesteps - width); last_spike = t_in_timesteps; spikes += 1"

# Synapses (section II-A): a memristor, and the simplified STDP.

SYNAPSE = """
    window : integer (shared, constant)     # t_PRE, in steps
    learning : 1 (shared, constant)         # 1 or 0
    epsilon : 1 (shared, constant)
"""
CURRENT = "I_post += G * int(last_spike_pre >= t_in_timesteps - width_pre)"  # Eq. 4, at the start of a step
PULSE_RISES = "I_post += G * rising_pre"  # Eq. 4, kept up to date
PULSE_FALLS = "I_post -= G * int(last_spike_pre == t_in_timesteps - width_pre)"
STDP = """
    active = last_spike_pre > t_in_timesteps - window
    G_new = clip(G + learning * (int(active) * {potentiation} - int(not active) * {depression}), G_min, G_max)
    I_post += (G_new - G) * int(last_spike_pre > t_in_timesteps - width_pre)
    G = G_new
    active_inputs_post += int(active)
"""
READ_DISTURB = """
    G_new = clip(G + epsilon * {potentiation}, G_min, G_max)    # Eq. 7
    I_post += (G_new - G) * (1 - rising_pre)
    G = G_new
"""

# Output neurons (section II-B).

OUTPUT = """
    dX/dt = (gamma * I - g * X) / tau * int(pause < dt/2) : 1    # Eq. 3 and 5
    dpause/dt = -1 : second         # for how much longer X stays at 0
    I : 1
    X_th : 1
    lead : 1                        # how long ago X crossed X_th, in units of tau
    activity : 1                    # spikes in this period of homeostasis
    active_inputs : integer         # summed over its spikes
    tau : second (shared, constant)
    g : 1 (shared, constant)
    gamma : 1 (shared, constant)
    t_inhibit : second (shared, constant)
    t_refractory : second (shared, constant)
    target : 1 (shared, constant)
    adaptation : 1 (shared, constant)
    carry_over : 1 (shared, constant)       # 1, or 0 to start each digit from X = 0
    recording : boolean (shared, constant)
"""
CROSSING = "X > X_th"
LEAD = "lead = (X - X_th) / clip(gamma * I - g * X, 1e-9, inf)"
INHIBITION = "X_post = 0; pause_post = t_inhibit_post"  # Eq. 5
RESET = "activity += 1; pause = t_refractory"
HOMEOSTASIS = "X_th = clip(X_th + adaptation * (activity - target), 0, inf); activity = 0"  # Eq. 6

_LONG_AGO = -(2**30)


@dataclass(frozen=True)
class Layout:
    """All that the generated code depends on."""

    pixels: int
    outputs: int
    dt: float
    presentation: float
    homeostasis_period: int
    law: str
    code: str
    has_noise: bool
    has_read_disturb: bool
    layers: int = 1  # of outputs: independent networks side by side, which see the same input spikes

    @classmethod
    def of(cls, model: Parameters, memristor: Memristor, pixels: int) -> "Layout":
        return cls(
            pixels,
            model.outputs,
            float(model.dt),
            float(model.coding.presentation),
            model.homeostasis.period,
            memristor.law,
            code="poisson" if model.coding.scheme == "poisson" else "periodic",
            has_noise=model.coding.noise > 0,
            has_read_disturb=model.read_disturb > 0,
        )

    @property
    def presentation_time(self) -> Quantity:
        return self.presentation * second


def network(layout: Layout, image: Function) -> Network:
    """`image(t, i)` is the intensity of pixel i, from 0 to 255."""
    step = Clock(layout.dt * second, name="step")
    digit = Clock(layout.presentation_time, name="digit")
    period = Clock(layout.presentation * layout.homeostasis_period * second, name="period")

    inputs = input_layer(layout, image, step, digit)
    outputs = NeuronGroup(
        layout.outputs * layout.layers,
        OUTPUT + CONTENDER,
        method="euler",
        threshold=WINS,
        reset=RESET,
        events={"crossing": CROSSING, "answer": f"recording and {WINS}"},
        dtype={"active_inputs": np.int64},
        clock=step,
        name="outputs",
    )
    outputs.run_regularly("X *= carry_over", clock=digit, name="between_digits")
    outputs.run_regularly(HOMEOSTASIS, clock=period, name="homeostasis")

    lateral = lateral_inhibition(outputs, LEAD, INHIBITION, layout.layers)
    synapses = crossbar(inputs, outputs, layout.law, layout.has_read_disturb)
    # Summing afresh now and then keeps rounding errors from piling up in the current.
    outputs.run_regularly("I = 0", clock=period, name="clear_current")
    synapses.run_regularly(CURRENT, clock=period, order=1, name="sum_current")

    answers = EventMonitor(outputs, "answer", name="answers")
    return Network(inputs, outputs, lateral, synapses, answers, name="querlioz2013")


def input_layer(layout: Layout, image: Function, step: Clock, digit: Clock) -> NeuronGroup:
    first, later = CODES[layout.code]
    new_digit = NEW_DIGIT.format(first=first)
    due, wait = "t - onset >= next_spike", f"next_spike += interval * {later}"
    if layout.has_noise:
        new_digit += f"    next_noise = {NOISE_WAIT}"
        wait = (
            f"signal = int({due})\nnext_spike += signal * interval * {later}\nnext_noise += (1 - signal) * {NOISE_WAIT}"
        )
        due += " or t - onset >= next_noise"
    inputs = pulse_driver(layout.pixels, INPUT, due, wait, step)
    inputs.namespace["image"] = image
    inputs.run_regularly(new_digit, clock=digit, name="new_digit")
    return inputs


def pulse_driver(count: int, equations: str, threshold: str, reset: str, clock: Clock) -> NeuronGroup:
    """Neurons that start an input pulse with each spike."""
    inputs = NeuronGroup(
        count,
        equations + INPUT_PULSE,
        threshold=threshold,
        reset=f"{reset}\n{PULSE}",
        dtype={"onset": np.float64, "last_spike": np.int64, "spikes": np.int64},
        namespace={},
        clock=clock,
        name="inputs",
    )
    inputs.resetter["spike"].when = "before_synapses"
    inputs.last_spike = _LONG_AGO
    return inputs


def crossbar(inputs: NeuronGroup, outputs: NeuronGroup, law: str, has_read_disturb: bool) -> Synapses:
    """The delay of the pathway `fall` is the width of the input pulse."""
    steps = {"potentiation": POTENTIATION[law], "depression": DEPRESSION[law]}
    disturb = READ_DISTURB.format(**steps) if has_read_disturb else ""
    synapses = Synapses(
        inputs,
        outputs,
        DEVICE + SYNAPSE,
        on_pre={"rise": f"{disturb}    {PULSE_RISES}", "fall": PULSE_FALLS},
        on_post={"program": STDP.format(**steps)},
        delay={"rise": 0 * second, "fall": 0 * second, "program": 0 * second},
        clock=inputs.clock,
        name="crossbar",
    )
    synapses.connect()
    return synapses


def coding_values(model: Parameters, mean_intensity: float) -> dict[str, Any]:
    coding, out_of_phase = model.coding, model.coding.scheme == "out_of_phase"
    return {
        "inputs.max_rate": coding.max_rate,
        "inputs.phase_spread": out_of_phase,
        "inputs.jitter": coding.jitter * out_of_phase,
        "inputs.noise_rate": coding.noise * coding.max_rate * mean_intensity / 255,
    }


def crossbar_values(model: Parameters, memristor: Memristor, count: int, rng: np.random.Generator) -> dict[str, Any]:
    """`count` devices, drawn at random, with their pulses."""
    devices = memristor.draw(count, rng)
    lowest = float(memristor.G_min / memristor.G_max)
    initial = lowest + dispersed(model.G_initial * (1 - lowest), model.G_initial_dispersion, count, rng)
    return {
        **{f"crossbar.{name}": value for name, value in devices.items()},
        "crossbar.G": np.clip(initial, devices["G_min"], devices["G_max"]),
        "crossbar.window": model.steps(model.pulses.t_PRE),
        "crossbar.learning": 1,
        "crossbar.epsilon": model.read_disturb,
        "crossbar_fall.delay": model.pulses.width,
        "inputs.width": model.steps(model.pulses.width),
    }


def output_values(model: Parameters, rng: np.random.Generator) -> dict[str, Any]:
    homeostasis = model.homeostasis
    return {
        "outputs.X_th": dispersed(model.X_th, model.X_th_dispersion, model.outputs, rng),
        "outputs.tau": model.tau,
        "outputs.g": model.g,
        "outputs.gamma": model.gain * model.tau / model.pulses.width,
        "outputs.carry_over": model.carry_over,
        "outputs.t_inhibit": model.t_inhibit,
        "outputs.t_refractory": model.t_refractory,
        "outputs.target": (target := homeostasis.spikes_per_digit * homeostasis.period / model.outputs),
        "outputs.activity": target,  # so that the adjustment at t = 0 changes nothing
        "outputs.adaptation": homeostasis.rate * homeostasis.enabled,
    }
