"""`respike reproduce`: the Snakefile, from wherever the package is installed."""

import argparse
import json
import os
import shlex
import sys
from pathlib import Path

import respike
from respike.errors import InputError, nearest
from respike.pipeline.plan import EVERYTHING, Plan

_PACKAGE = Path(respike.__file__).parent


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        "respike reproduce",
        description="Rebuild figures, tables, claims and the report under results/. `respike list` shows the targets.",
        epilog="example: respike reproduce PAPER/fig8 preset=paper seed=7",
    )
    parser.add_argument("words", nargs="*", metavar="TARGET|KEY=VALUE", help="default: everything, with preset=quick")
    parser.add_argument("--cores", default="all", help="default: all")
    parser.add_argument("-n", "--dry-run", action="store_true", help="only show what would be done")
    options = parser.parse_intermixed_args(arguments)

    plan = Plan(hydra=shlex.join(word for word in options.words if "=" in word))
    targets = [word for word in options.words if "=" not in word] or [EVERYTHING]
    valid = [EVERYTHING, *plan.targets()]
    for target in targets:
        if target not in valid:
            raise InputError(f"unknown target '{target}'; the nearest valid one is '{nearest(target, valid)}'")
    # Snakemake would refuse the same, but amid its own messages.
    plan.check_overrides()
    for name in plan.items if plan.overrides else ():
        if {EVERYTHING, name, name.partition("/")[0]} & set(targets):
            plan.runs(name)

    command = [sys.executable, "-m", "snakemake", *targets, "--snakefile", str(_PACKAGE / "Snakefile")]
    command += ["--workflow-profile", str(_PACKAGE / "profile.yaml"), "--cores", options.cores]
    command += ["--dry-run"] if options.dry_run else []
    # Snakemake strips quotes from a config value and reads it as YAML. A JSON list comes through as it is.
    os.execv(
        sys.executable, [*command, "--config", f"hydra={json.dumps(shlex.split(plan.argument), ensure_ascii=False)}"]
    )
