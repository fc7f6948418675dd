"""A netlist as a graph, in the notation of section 2.2.4: P or L for the synapse, its weight, and d for its delay."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from respike.figures.style import legend_below, panels
from respike.system.drawing import style

if TYPE_CHECKING:
    from respike.models.mesquida2018.netlist import Netlist, Synapse

Link = tuple[str, str]  # from one node to another

_MOST_NODES = 80
_COLUMN = 2.0  # inches; a place on the page is a complex number of them
_BENDS = (0, 0.15, -0.15, 0.25, -0.25, 0.35, -0.35)
_KINDS = {(False,): "punctual (P)", (True,): "linear (L)", (False, True): "both"}  # by the values of `linear`


def diagram(netlist: "Netlist", depth: int | None = None) -> Figure:
    """Every neuron, or with `depth` the operators down to that level of nesting (Fig. 2.5)."""
    node, labels = _nodes(netlist, depth)
    if not 0 < len(labels) <= _MOST_NODES:
        raise ValueError(f"a diagram shows 1 to {_MOST_NODES} nodes, not {len(labels)}: give a smaller depth")
    links: defaultdict[Link, list[Synapse]] = defaultdict(list)
    for synapse in netlist.synapses:
        if node[synapse.source] != node[synapse.target] or synapse.source in labels:
            links[node[synapse.source], node[synapse.target]].append(synapse)
    places = _layout(list(labels), list(links))
    width, height = max(place.real for place in places.values()), max(place.imag for place in places.values()) + 0.7

    with style():
        colors = {kind: to_hex(f"C{number}") for number, kind in enumerate(_KINDS)}
        figure, axes = panels(size=(max(width + 1.8, 5), 2 * height + 0.7))
        axes.set(xlim=(-0.8, width + 0.8), ylim=(-height, height), aspect="equal")
        axes.set_axis_off()
        boxes = {}
        for number, (name, label) in enumerate(labels.items()):
            box = {
                "boxstyle": "round",
                "facecolor": "0.9" if number < netlist.channels else "white",
                "edgecolor": "0.3",
            }
            text = axes.text(*_xy(places[name]), label, ha="center", va="center", size=8, bbox=box, parse_math=False)
            boxes[name] = text.get_bbox_patch()
        routes = _routes(places, list(links))
        for (source, target), synapses in links.items():
            color = colors[tuple(sorted({synapse.linear for synapse in synapses}))]
            between_neurons = (synapses[0].source, synapses[0].target) == (source, target)
            label = ", ".join(map(_notation, synapses)) if between_neurons else str(len(synapses))
            arrow = _arrow(axes, places[source], places[target], *routes[source, target], label, color)
            if source != target:
                arrow.set(patchA=boxes[source], patchB=boxes[target])
        key = [Line2D([], [], color=colors[kind], label=name) for kind, name in _KINDS.items()]
        meaning = "weight, and delay d if above 1" if depth is None else "number, or weight between two neurons"
        legend_below(figure, key, title=f"synapses: {meaning}")
        figure.draw_without_rendering()  # gives the boxes their size, at which the arrows stop
    return figure


def _nodes(netlist: "Netlist", depth: int | None) -> tuple[dict[str, str], dict[str, str]]:
    """The node of each neuron, and the label of each node."""
    inputs = {neuron.name: neuron.name for neuron in netlist.neurons[: netlist.channels]}
    node, members = dict(inputs), defaultdict(list)
    for neuron in netlist.neurons[netlist.channels :]:
        node[neuron.name] = "/".join(neuron.name.split("/")[:depth])
        members[node[neuron.name]].append(neuron)
    shown = 1 if len({name.rpartition("/")[0] for name in members}) == 1 else 2
    labels = dict(inputs)
    for name, neurons in members.items():
        detail = f"threshold {neurons[0].threshold}" if name == neurons[0].name else f"{len(neurons)} neurons"
        labels[name] = "\n".join([*name.split("/")[-shown:], detail])
    return node, labels


def _notation(synapse: "Synapse") -> str:
    delay = f" d{synapse.delay}" if synapse.delay > 1 else ""
    return f"{'negative: ' * synapse.negative}{'L' if synapse.linear else 'P'} {synapse.weight}{delay}"


def _layout(nodes: list[str], links: list[Link]) -> dict[str, complex]:
    """Columns by the longest path from an input. A link to an older node is feedback, and does not count."""
    rank: dict[str, int] = {}
    for name in nodes:
        rank[name] = max((rank[source] + 1 for source, target in links if target == name and source in rank), default=0)
    places = {}
    for level in range(max(rank.values()) + 1):
        column = [name for name in nodes if rank[name] == level]
        pitch = 0.6 if level == 0 else min(2, max(0.8, 5 / len(column)))
        for row, name in enumerate(column):
            places[name] = complex(_COLUMN * level, pitch * ((len(column) - 1) / 2 - row))
    return places


def _routes(places: dict[str, complex], links: list[Link]) -> dict[Link, tuple[float, complex]]:
    """For each link, the slightest bend that clears the other nodes, and the clearest spot on it for a label."""
    bends, arcs = {}, {}
    for link in links:
        start, end = (places[name] for name in link)
        others = [place for name, place in places.items() if name not in link]
        choices = _BENDS if end.real > start.real else _BENDS[1:]  # feedback must not hide the link that it answers
        clearance = [min(_room(_arc(start, end, bend), others).min(), 0.3) for bend in choices]
        bends[link] = choices[np.argmax(clearance)]
        arcs[link] = _arc(start, end, bends[link])
    routes, taken = {}, list(places.values())
    for link, arc in arcs.items():
        lines = [point for other, points in arcs.items() if other != link for point in points]
        taken.append(arc[np.argmax(np.minimum(_room(arc, taken) - 0.2, _room(arc, lines)))])
        routes[link] = bends[link], taken[-1]
    return routes


def _arrow(
    axes: Axes, start: complex, end: complex, bend: float, spot: complex, label: str, color: str
) -> FancyArrowPatch:
    if start == end:
        bend, spot = -1.3, start + 0.5j
        start, end = start + (-0.12 + 0.22j), start + (0.12 + 0.22j)
    arc = f"arc3,rad={bend}"
    arrow = FancyArrowPatch(_xy(start), _xy(end), connectionstyle=arc, arrowstyle="-|>", mutation_scale=9, color=color)
    axes.add_patch(arrow)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    axes.text(*_xy(spot), label, color=color, size=7, ha="center", va="center", bbox=backing)
    return arrow


def _arc(start: complex, end: complex, bend: float) -> np.ndarray:
    """Points along Matplotlib's arc3, which is a quadratic Bezier curve."""
    share = np.linspace(0.1, 0.9, 41)
    return start + (end - start) * (share - 2j * bend * share * (1 - share))


def _room(points: np.ndarray, obstacles: list[complex]) -> np.ndarray:
    """Each point's distance to the nearest obstacle. Width counts half, because text is wider than it is high."""
    offsets = np.subtract.outer(points, np.array(obstacles, dtype=complex))
    return np.hypot(offsets.real / 2, offsets.imag).min(axis=1, initial=np.inf)


def _xy(place: complex) -> tuple[float, float]:
    return place.real, place.imag
