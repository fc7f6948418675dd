"""The pulses of Fig. 1c and 1d, resolved in time. The paper gives their widths and roles; the other levels are ours."""

from brian2 import Equations, Network, NeuronGroup, StateMonitor, second, us, volt

from respike.models.lewden2019.equations import MEMBRANE

LEVELS = {
    "T_LTD": 0.5 * us,  # section II
    "V_switch": 1.2 * volt,  # Eq. 1
    "V_program": -1 * volt,  # of the short presynaptic pulse
    "V_high": -1 * volt,  # of the postsynaptic pulse, first
    "V_low": 0.5 * volt,  # and then
}

COMMON = """
    T_LTP : second (shared, constant)
    V_read : volt (shared, constant)
"""


def _on(start: str, width: str) -> str:
    """1 during a pulse. Times are read in the middle of a step, so that rounding cannot move an edge."""
    return f"int(abs(t + dt / 2 - ({start}) - {width} / 2) < {width} / 2)"


# After an output spike, the control block repeats the inference pulse of a flagged input, and sends the programming
# pulse to each of the others.
PROGRAMMING = f"""
    V_input = flag * V_read * {_on("spike", "T_LTP")} + (1 - flag) * V_program * {_on("late", "T_LTD")} : volt
    V_output = V_high * {_on("spike + T_LTP / 2", "T_LTD")} + V_low * {_on("spike + T_LTP", "T_LTP")} : volt
    V_syn = V_output - V_input : volt (constant over dt)
    switching = int(V_syn <= -V_switch) - int(V_syn >= V_switch) : 1    # Eq. 1: 1 potentiates, -1 depresses
    late = spike + 1.5 * T_LTP : second
    flag : 1 (constant)
    spike : second (shared, constant)
"""

# Two inputs of one output. A joined waveform has its depressing part right behind the inference pulse.
SHADOWING = f"""
    V_first = V_read * {_on("first", "T_LTP")} + joined * V_program * {_on("first + T_LTP", "T_LTP")} : volt
    V_later = V_read * {_on("later", "T_LTP")} + joined * V_program * {_on("later + T_LTP", "T_LTP")} : volt
    i_X = G * (V_first + V_later) : amp (constant over dt)
    i_Z = {Equations(MEMBRANE)["i_Z"].expr.code} : amp
    joined : 1 (constant)
    first : second (shared, constant)
    later : second (shared, constant)
    G : siemens (shared, constant)
    K : 1 (shared, constant)
"""

TRACES = {
    "programming": ("V_input", "V_output", "V_syn", "switching"),
    "shadowing": ("V_first", "V_later", "i_X", "i_Z"),
}


def waveforms(dt: float) -> Network:
    """Two cases of each bench."""
    parts = []
    for name, equations in ("programming", PROGRAMMING), ("shadowing", SHADOWING):
        cases = NeuronGroup(2, equations + COMMON, namespace=LEVELS, dt=dt * second, name=name)
        parts += [cases, StateMonitor(cases, TRACES[name], record=True, name=f"{name}_traces")]
    return Network(*parts, name="waveforms")
