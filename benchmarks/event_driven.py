"""One epoch and its test of Lewden et al. 2019: a step for each event, against a step for each 10 us.

    python benchmarks/event_driven.py [--slice SAMPLES] [KEY=VALUE ...]

Both versions have the same equations, and both leave a sample at its output spike. The event-driven one runs in full
on the crossbar engine. The clock-driven one runs on stock standalone, for a slice from the middle of the training, and
its time is scaled to all samples. Compilation and the encoding of the events are left out of both.
"""

import argparse
import time
from dataclasses import replace

import numpy as np

from respike.configuration import composition
from respike.engines import Engine
from respike.execution.runs import Run
from respike.experiments.lewden2019.classify import Settings, answer, draw_instance, event_rows_of, label_outputs
from respike.experiments.lewden2019.event_rows import EventRows, by_clock
from respike.system.exits import plain_errors

STOCK = Engine("brian2", "standalone", "double")
TARGET = 50


def epoch_and_test(settings: Settings, train: EventRows, test: EventRows, labels: np.ndarray) -> float:
    instance = draw_instance(settings, train)
    start = time.perf_counter()
    spikes = instance.play("training", train, len(train))
    answer(instance, label_outputs(spikes, labels, settings.model.outputs, settings.label), test, len(test))
    return time.perf_counter() - start


def clock_driven_slice(settings: Settings, train: EventRows, samples: int) -> tuple[float, float]:
    """The seconds for each sample, and the share of samples on which both versions pick the same winner."""
    half = len(train) // 2
    events = train[half : half + samples]
    slots = by_clock(events)
    fast, slow = draw_instance(settings, train), draw_instance(replace(settings, engine=STOCK), slots)
    fast.play("training", train, half)  # an untrained network spikes sooner, which would not be typical
    slow.values = dict(fast.values)

    start = time.perf_counter()
    slow_spikes = slow.play("clock-driven", slots, len(slots))
    # Steps after the end of the slice would weigh far less in a whole epoch.
    seconds = (time.perf_counter() - start) * (1 - slow.idle_steps / slow.steps)

    winners = np.full((2, len(events)), -1)
    for row, spikes in zip(winners, (slow_spikes, fast.play("event-driven", events, len(events))), strict=True):
        row[spikes.sample] = spikes.output
    return seconds / len(events), float(np.mean(winners[0] == winners[1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--slice", type=int, default=1000, help="samples of the clock-driven version (default: 1000)")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    if options.slice < 1:
        parser.error("--slice must be at least 1")

    run = Run(composition.resolve(composition.parse(["experiment=lewden2019", *options.overrides])[0]))
    print(f"data: {run.sources[0].origin}")
    data = run.settings.data.load()
    train, test = event_rows_of(data, run.settings.model.pulse_microseconds)

    fast = epoch_and_test(run.settings, train, test, data.train.labels)
    each, agreement = clock_driven_slice(run.settings, train, options.slice)
    slow = each * (len(train) + len(test))
    print(f"event-driven, {run.settings.engine.name}: {fast:.2f} s")
    print(f"clock-driven, stock standalone: {slow:.1f} s, from {1e3 * each:.2f} ms a sample")
    print(f"same winners on the slice: {agreement:.1%}")
    print(f"ratio: {slow / fast:.0f} (target: at least {TARGET})")


if __name__ == "__main__":
    with plain_errors():
        main()
