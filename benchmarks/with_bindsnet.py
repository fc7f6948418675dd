"""A network of the size of Querlioz's in BindsNET, on one thread: with_bindsnet.py IMAGES.npy OUTPUTS DIGITS BATCH

It needs a Python with PyTorch and `pip install --no-deps bindsnet==0.3.4`, and nothing of respike. The model is the
nearest that BindsNET's parts make, and is timed but not scored. Every choice favours speed: no inhibitory layer, no
monitor, a rule that works only when an output spikes, and no time counted for the encoding. A batch above 1 is faster
again, but is no longer the paper's learning from one digit after another.
"""

import importlib.util
import json
import sys
import time
from typing import Any

import numpy as np
import torch

# The package's own __init__ imports video and game libraries, which no network needs.
if spec := importlib.util.find_spec("bindsnet"):
    sys.modules["bindsnet"] = importlib.util.module_from_spec(spec)

from bindsnet.network import Network
from bindsnet.network.nodes import DiehlAndCookNodes, Input
from bindsnet.network.topology import Connection

STEPS, WINDOW, MAX_RATE = 350, 25, 0.022  # a step is 1 ms


class Crossbar(Connection):
    def update(self, **options: Any) -> None:
        """Eq. 1 and 2 on the columns of the outputs that spiked, which also empty the other membranes."""
        if not self.target.s.any():
            return
        sample, output = self.target.s.nonzero(as_tuple=True)
        G, is_active = self.w[:, output], self.source.x[sample].T.gt(np.exp(-1))
        steps = torch.where(is_active, 0.01 * torch.exp(-3 * G), -0.005 * torch.exp(-3 * (1 - G)))
        self.w.index_add_(1, output, (G + steps).clamp(1e-4, 1) - G)
        self.target.v[sample] = 0
        self.target.refrac_count[sample] = 10


def main(file: str, outputs: int, digits: int, batch: int) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(1)
    images = torch.from_numpy(np.load(file)).flatten(1)
    inputs = Input(images.shape[1], traces=True, tc_trace=WINDOW)
    layer = DiehlAndCookNodes(outputs, thresh=0.5 / 0.015, rest=0.0, reset=0.0, refrac=10, theta_plus=0.01)
    network = Network(batch_size=batch)
    network.add_layer(inputs, "inputs")
    network.add_layer(layer, "outputs")
    network.add_connection(Crossbar(inputs, layer, w=0.5 + 0.02 * torch.randn(inputs.n, outputs)), "inputs", "outputs")

    seconds = []
    for first in range(0, digits + batch, batch):
        rates = images[torch.arange(first, first + batch) % len(images)] * (MAX_RATE / 255)
        spikes = torch.rand(STEPS, *rates.shape) < rates
        start = time.perf_counter()
        with torch.inference_mode():
            network.run({"inputs": spikes}, STEPS)
            network.reset_state_variables()
        seconds.append(time.perf_counter() - start)
    per_digit = float(layer.theta.sum()) / 0.01 / (len(seconds) * batch)
    print(json.dumps({"crossings_per_digit": per_digit, "us_per_digit": 1e6 * np.mean(seconds[1:]) / batch}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
