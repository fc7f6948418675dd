"""runs -> tables -> figures -> claims -> report, for every paper that conf/paper/ declares."""

import re

from respike.pipeline.launch import Launcher
from respike.pipeline.plan import Plan
from respike.system.exits import plain_errors

with plain_errors():
    plan = Plan.from_snakemake(config)

OUT = plan.folder
launch = Launcher(plan, workflow)

# Snakemake hands --config to a cluster's jobs through a shell, which would act on the quotes and dollars in a path.
workflow.config_settings.config_args = [f"plan={plan.encoded}"]


def for_item(ask):
    """Ask the plan about the item of a job. Only the items that a target needs are planned, and their data fetched."""
    return lambda wildcards: plain_errors()(ask)(wildcards.item)


def batch(wildcards):
    return plain_errors()(plan.batches)(wildcards.item)[int(wildcards.batch)]


wildcard_constraints:
    item="|".join(map(re.escape, plan.items)),
    batch=r"\d+",


localrules: table, figure, claims, report  # they take seconds, which is less than the wait in a cluster's queue


rule reproduce_all:
    name: "reproduce-all"
    input: OUT / "report.html"


for target, files in plan.targets().items():  # a paper, such as querlioz2013, or an item, such as querlioz2013/fig8

    rule:
        name: target
        input: files


rule runs:  # finished runs live in results/runs/, where a kill cannot take them back
    output: temp(OUT / "{item}.{batch}.runs")
    log: OUT / "logs/{item}.{batch}.runs.log"
    threads: lambda wildcards: launch.threads(batch(wildcards).cores)
    priority: lambda wildcards: batch(wildcards).priority
    resources:
        runtime=lambda wildcards, threads, attempt: batch(wildcards).minutes(threads, attempt),
        mem_mb=lambda wildcards, threads, attempt: batch(wildcards).megabytes(threads, attempt),
        gpu=lambda wildcards: int(batch(wildcards).gpu),
    run:
        launch(rule, log, wildcards.item, int(wildcards.batch), launch.cores(threads))


rule table:
    input: for_item(plan.run_lists)
    output: OUT / "{item}.csv", OUT / "{item}.json"
    params: version=for_item(plan.version)
    log: OUT / "logs/{item}.table.log"
    run:
        launch(rule, log, wildcards.item, list(map(str, input)))


rule figure:
    input: OUT / "{item}.csv", OUT / "{item}.json"
    output: OUT / "{item}.png", OUT / "{item}.pdf"
    params: version=for_item(plan.drawing_version)
    log: OUT / "logs/{item}.figure.log"
    run:
        launch(rule, log, wildcards.item)


rule claims:
    input: [OUT / f"{item}.json" for item in plan.items]
    output: OUT / "claims.json"
    log: OUT / "logs/claims.log"
    run:
        launch(rule, log)


rule report:
    input: OUT / "claims.json", [plan.files(item) for item in plan.items]
    output: OUT / "report.html"
    params: version=plan.wording_version()
    log: OUT / "logs/report.log"
    run:
        launch(rule, log)
