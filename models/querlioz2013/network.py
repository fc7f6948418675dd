"""The wiring of `equations.py`: inputs, a crossbar, and outputs that inhibit each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Clock, EventMonitor, Function, Network, NeuronGroup, Quantity, Synapses, second

from respike.models.circuit import PAPERS, Circuit
from respike.models.memristor import Memristor, dispersed
from respike.models.querlioz2013 import equations as eq
from respike.models.querlioz2013.parameters import Parameters
from respike.models.synapse import Synapse
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

_LONG_AGO = -(2**30)


@dataclass(frozen=True)
class Layout:
    """All that the generated code depends on."""

    pixels: int
    outputs: int
    dt: float
    presentation: float
    homeostasis_period: int
    synapse: Synapse
    code: str
    has_noise: bool
    has_read_disturb: bool
    layers: int = 1  # of outputs: independent networks side by side, which see the same input spikes

    @classmethod
    def of(cls, model: Parameters, memristor: Memristor, pixels: int, circuit: Circuit = PAPERS) -> "Layout":
        return cls(
            pixels,
            model.outputs,
            float(model.dt),
            float(model.coding.presentation),
            model.homeostasis.period,
            Synapse.of(memristor, circuit),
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
        eq.OUTPUT + layout.synapse.output_variables() + CONTENDER,
        method="euler",
        threshold=WINS,
        reset=eq.RESET,
        events={"crossing": eq.CROSSING, "answer": f"recording and {WINS}"},
        dtype={"active_inputs": np.int64},
        clock=step,
        name="outputs",
    )
    outputs.run_regularly("X *= carry_over", clock=digit, name="between_digits")
    outputs.run_regularly(eq.HOMEOSTASIS, clock=period, name="homeostasis")

    lateral = lateral_inhibition(outputs, eq.LEAD, eq.INHIBITION, layout.layers)
    synapses = crossbar(inputs, outputs, layout.synapse, layout.has_read_disturb)
    # Summing afresh now and then keeps rounding errors from piling up in the current.
    outputs.run_regularly("I = 0", clock=period, name="clear_current")
    synapses.run_regularly(eq.CURRENT.format(weight=layout.synapse.weight), clock=period, order=1, name="sum_current")

    answers = EventMonitor(outputs, "answer", name="answers")
    return Network(inputs, outputs, lateral, synapses, answers, name="querlioz2013")


def input_layer(layout: Layout, image: Function, step: Clock, digit: Clock) -> NeuronGroup:
    first, later = eq.CODES[layout.code]
    new_digit = eq.NEW_DIGIT.format(first=first)
    due, wait = "t - onset >= next_spike", f"next_spike += interval * {later}"
    if layout.has_noise:
        new_digit += f"    next_noise = {eq.NOISE_WAIT}"
        wait = f"signal = int({due})\nnext_spike += signal * interval * {later}\n"
        wait += f"next_noise += (1 - signal) * {eq.NOISE_WAIT}"
        due += " or t - onset >= next_noise"
    inputs = pulse_driver(layout.pixels, eq.INPUT, due, wait, step)
    inputs.namespace["image"] = image
    inputs.run_regularly(new_digit, clock=digit, name="new_digit")
    return inputs


def pulse_driver(count: int, equations: str, threshold: str, reset: str, clock: Clock) -> NeuronGroup:
    """Neurons that start an input pulse with each spike."""
    inputs = NeuronGroup(
        count,
        equations + eq.INPUT_PULSE,
        threshold=threshold,
        reset=f"{reset}\n{eq.PULSE}",
        dtype={"onset": np.float64, "last_spike": np.int64, "spikes": np.int64},
        namespace={},
        clock=clock,
        name="inputs",
    )
    inputs.resetter["spike"].when = "before_synapses"
    inputs.last_spike = _LONG_AGO
    return inputs


def crossbar(inputs: NeuronGroup, outputs: NeuronGroup, synapse: Synapse, has_read_disturb: bool) -> Synapses:
    """The delay of the pathway `fall` is the width of the input pulse."""
    read = synapse.read() + eq.READ_DISTURB.format(potentiation=synapse.potentiation) * has_read_disturb
    rise = (eq.READ if read else "") + f"    {eq.PULSE_RISES}"
    synapses = Synapses(
        inputs,
        outputs,
        synapse.device_variables() + eq.SYNAPSE,
        on_pre={
            "rise": rise.format(weight=synapse.weight, read=read),
            "fall": eq.PULSE_FALLS.format(weight=synapse.weight),
        },
        on_post={"program": eq.STDP.format(weight=synapse.weight, program=synapse.program())},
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


def crossbar_values(
    model: Parameters, memristor: Memristor, count: int, rng: np.random.Generator, circuit: Circuit = PAPERS
) -> dict[str, Any]:
    """`count` devices, drawn at random, with their circuit and their pulses."""
    synapse, lowest = Synapse.of(memristor, circuit), memristor.lowest
    devices = synapse.device_values(memristor, count, rng)
    initial = lowest + dispersed(model.G_initial * (1 - lowest), model.G_initial_dispersion, count, rng)
    return {
        **{f"crossbar.{name}": value for name, value in devices.items()},
        **{
            f"outputs.{name}": value for name, value in synapse.output_values(memristor, circuit, model.outputs).items()
        },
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
