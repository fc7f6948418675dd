"""Lateral inhibition with exactly one winner, although several neurons may cross their threshold in one step.

Each neuron that crosses counts how many others crossed earlier within the step. The one that counts none spikes.
"""

import re

from brian2 import NeuronGroup, Synapses, second

# The neurons need a variable `lead`, which is larger the earlier they crossed, and an event "crossing".
CONTENDER = "rank : integer  # among those that crossed in this step; negative if it has not crossed"
RANKING = "rank_post += int(lead_pre > lead_post or (lead_pre == lead_post and i < j))"
WINS = "rank == 0"


def lateral_inhibition(
    neurons: NeuronGroup, on_crossing: str, inhibition: str, layers: int = 1, spares_winner: bool = False
) -> Synapses:
    """`on_crossing` sets `lead`. `inhibition` acts on every neuron of a layer when one spikes, or on all the others.

    The group may hold several layers of equal size, one after another, which do not affect each other.
    """
    lateral = Synapses(
        neurons,
        neurons,
        on_pre={"ranking": RANKING, "inhibit": f"{inhibition.strip()}\nrank_post = -N_post - 1"},
        on_event={"ranking": "crossing", "inhibit": "spike"},
        delay={"ranking": 0 * second, "inhibit": 0 * second},
        clock=neurons.clock,
        name="lateral",
    )
    size = len(neurons) // layers
    lateral.connect(None if layers == 1 else f"i // {size} == j // {size}")
    if spares_winner:
        on_crossing += _undo_for_winner(neurons, inhibition)
    neurons.rank = -len(neurons) - 1  # so low that the ranking cannot lift it to 0
    neurons.set_event_schedule("crossing", when="before_thresholds", order=0)
    neurons.run_on_event("crossing", f"{on_crossing}; rank = 0", when="before_thresholds", order=1)
    lateral.ranking.when, lateral.ranking.order = "before_thresholds", 2
    return lateral


def _undo_for_winner(neurons: NeuronGroup, inhibition: str) -> str:
    """Let the reset begin by putting back what inhibition changed, and return the statements that note it beforehand.

    Leaving out each neuron's synapse onto itself would do the same, but engines are much faster on a full matrix.
    """
    names = sorted(set(re.findall(r"(\w+?)(?:_post)?\s*[-+*/]?=(?!=)", inhibition)) & set(neurons.variables))
    for name in names:
        variable = neurons.variables[name]
        neurons.variables.add_array(f"own_{name}", len(neurons), variable.dim, dtype=variable.dtype)
    neurons.event_codes["spike"] = "".join(f"{name} = own_{name}\n" for name in names) + neurons.event_codes["spike"]
    return "".join(f"; own_{name} = {name}" for name in names)
