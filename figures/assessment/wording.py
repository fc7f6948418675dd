"""The findings of an assessment as sentences. A `rule` is one entry of `rules` in the command's JSON."""

from collections.abc import Mapping
from typing import Any

from matplotlib.ticker import EngFormatter

from respike.outcome import BASIS_MEANING

Rule = Mapping[str, Any]

CONDITIONS = {
    "as_published": "In the paper's circuit",
    "adapted": "In the adapted circuit",
    "reference": "The paper's own device",
    "without_learning": "Learning switched off",
}


def rate(rule: Rule, condition: str) -> str:
    return f"{100 * rule[condition]:.1f} ± {100 * rule['spread'][condition]:.1f}%"


def points(gain: Mapping[str, Any]) -> str:
    """A difference with its confidence interval."""
    mean, low, high = (100 * (gain["gain"] + side * gain["margin"]) for side in (0, -1, 1))
    text = f"{mean:+.1f} points (95% interval {low:+.1f} to {high:+.1f})".replace("-", "\N{MINUS SIGN}")
    return f"{text}, within the noise" if gain["within_noise"] else text


def joules(energy: float) -> str:
    return EngFormatter("J")(float(f"{energy:.2g}"))


def conclusion(rule: Rule) -> str:
    """The verdict in plain words, with what it rests on."""
    adapted, reference, control = (f"{rule[name]:.1%}" for name in ("adapted", "reference", "without_learning"))
    circuit = "an adapted circuit" if rule["overrides"] else "the paper's circuit"
    text = {
        "learns": f"The device learns: in {circuit} it reaches {adapted}, against {reference} for the paper's own.",
        "learns less well": f"The device learns, but less well than the paper's own: in {circuit} it reaches "
        f"{adapted}, against {reference}.",
        "cannot learn": f"The device cannot learn with this rule, in any circuit that was tried. The best gives "
        f"{adapted}, where it has {control} with learning switched off; the paper's own device reaches {reference}.",
        "inconclusive": f"These runs are too short, or the task too hard or too easy, to judge the device. It gives "
        f"{adapted}, and {control} with learning switched off; the paper's own device gives {reference}.",
    }[rule["verdict"]]
    if rule["verdict"] == "learns less well" and rule["gains"]["over_reference"]["within_noise"]:
        text += " That difference is within the noise, so more seeds are needed to confirm it."
    return f"On generated data, which settle nothing: {text}" if rule["basis"] == "synthetic" else text


def basis(rule: Rule) -> str:
    return f"{rule['basis']} ({BASIS_MEANING[rule['basis']]})"


def circuit(rule: Rule) -> list[str]:
    """What a designer has to change."""
    keys, sentences = rule["circuit"], []
    for direction, event in ("up", "potentiation"), ("down", "depression"):
        pulses, chance = keys[f"pulses_{direction}"], keys[f"probability_{direction}"]
        if pulses > 1 or chance < 1:
            burst = f"{pulses} pulses" if pulses > 1 else "its pulse"
            sentences.append(f"Give each {event} {burst}{f' with a probability of {chance:g}' if chance < 1 else ''}.")
    if (reference := keys["reference"]) == 0:
        sentences.append("Subtract G_min from each conductance that is read, and raise the gain to make up for it.")
    elif reference is not None:
        sentences.append(
            f"Subtract a reference conductance at {reference:.0%} of the way from G_min to G_max from each "
            "conductance that is read, and scale the gain so that G_max weighs as before."
        )
    return sentences or ["Keep the paper's circuit: none that was tried did better."]


def main_limit(rule: Rule) -> str:
    if rule["verdict"] == "inconclusive":
        return ""
    if not rule["limits"]:
        return "The device is ideal in every property that is modelled."
    clear = [limit for limit in rule["limits"] if limit["gain"] > 0 and not limit["within_noise"]]
    if not clear:
        return "No single property, made ideal, gains more than the noise."
    return f"{clear[0]['title']}: made ideal, it gains {points(clear[0])}."


def methods(rule: Rule) -> str:
    """One rule's part of a methods section."""
    data, search, seeds = rule["data"], rule["search"], rule["seeds"]
    return (
        f"For {rule['task']} we simulated the network of {rule['citation']}, on {data['origin']}. "
        f"We compared {len(search['tried'])} circuits by their recognition rate on {search['held_out_samples']:,} "
        f"samples held out of the training set, after {search['train_samples']:,} presentations of the others, and "
        f"chose among the best by the mean of {len(search['seeds'])} seeds. The reported rates come from {len(seeds)} "
        f"other seeds ({seeds[0]} to {seeds[-1]}), each trained for {data['train_samples']:,} presentations and tested "
        f"on {data['test_samples']:,} samples of the test set. Their basis is {basis(rule)}."
    )
