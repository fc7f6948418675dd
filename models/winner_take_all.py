"""Lateral inhibition with exactly one winner, although several neurons may cross their threshold in one step."""

from brian2 import NeuronGroup, Synapses, second

# The neurons need a variable `lead`, which is larger the earlier they crossed, and an event "crossing".
CONTENDER = "rank : integer  # among those that crossed in this step; negative if it has not crossed"
RANKING = "rank_post += int(lead_pre > lead_post or (lead_pre == lead_post and i < j))"
WINS = "rank == 0"


def lateral_inhibition(neurons: NeuronGroup, on_crossing: str, inhibition: str, layers: int = 1) -> Synapses:
    """`on_crossing` sets `lead`. `inhibition` acts on every neuron of a layer when one spikes, the winner included.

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
    neurons.rank = -len(neurons) - 1  # so low that the ranking cannot lift it to 0
    neurons.set_event_schedule("crossing", when="before_thresholds", order=0)
    neurons.run_on_event("crossing", f"{on_crossing}; rank = 0", when="before_thresholds", order=1)
    lateral.ranking.when, lateral.ranking.order = "before_thresholds", 2
    return lateral
