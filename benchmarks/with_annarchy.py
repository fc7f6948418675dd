"""The networks cuba and stdp of `field_networks.py` in ANNarchy: with_annarchy.py NETWORK single|double MILLISECONDS

`field.py --annarchy PYTHON` calls this, with an interpreter that has `pip install ANNarchy`. It uses one thread and
ANNarchy's own compiler flags, in its units of ms and mV. The build is kept in the folder for temporary files.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import ANNarchy as ann


def cuba(network: Any) -> Any:
    """ANNarchy has no exact integration of coupled equations. Its exponential method is the nearest."""
    neuron = ann.Neuron(
        equations="""
            20 * dv/dt = -49 - v + g_exc - g_inh : exponential
            5 * dg_exc/dt = -g_exc : exponential
            10 * dg_inh/dt = -g_inh : exponential
        """,
        spike="v > -50",
        reset="v = -60",
        refractory=5.0,
    )
    cells = network.create(4000, neuron)
    cells.v = ann.Uniform(-60, -50)
    network.connect(cells[:3200], cells, "exc").fixed_probability(0.02, weights=1.62)
    network.connect(cells[3200:], cells, "inh").fixed_probability(0.02, weights=9.0)
    return cells


def stdp(network: Any) -> Any:
    neuron = ann.Neuron(
        equations="""
            10 * dv/dt = -74 - v - g_exc * v : init = -60
            5 * dg_exc/dt = -g_exc
        """,
        spike="v > -54",
        reset="v = -60",
    )
    synapse = ann.Synapse(
        equations="""
            20 * dx/dt = -x : event-driven
            20 * dy/dt = -y : event-driven
        """,
        pre_spike="g_target += w\nx += 0.0001\nw = clip(w + y, 0.0, 0.01)",
        post_spike="y -= 0.000105\nw = clip(w + x, 0.0, 0.01)",
    )
    inputs, cell = network.create(ann.PoissonPopulation(1000, rates=15.0)), network.create(1, neuron)
    network.connect(inputs, cell, "exc", synapse).all_to_all(weights=ann.Uniform(0, 0.01))
    return cell


def main(name: str, precision: str, milliseconds: str) -> None:
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # it calls cmake by name
    os.chdir(tempfile.gettempdir())
    network = ann.Network(dt=0.1, seed=1)
    network.config(dtype={"single": ann.float32, "double": ann.float64}[precision], num_threads=1)
    monitor = network.monitor({"cuba": cuba, "stdp": stdp}[name](network), "spike")
    network.compile(directory=f"annarchy-{os.getuid()}-{name}-{precision}", silent=True)
    start = time.perf_counter()
    network.simulate(float(milliseconds))
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "spikes": sum(map(len, monitor.get("spike").values()))}))


if __name__ == "__main__":
    main(*sys.argv[1:])
