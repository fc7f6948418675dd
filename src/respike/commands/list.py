"""`respike list`: what there is to run."""

import argparse

from respike.config import GROUPS, options
from respike.pipeline.catalogue import papers


def main(arguments: list[str]) -> None:
    argparse.ArgumentParser("respike list", description="Show the targets and the config groups.").parse_args(arguments)
    for name, paper in papers().items():
        print(f"{name}: {paper.title}")
        width = len(name) + 1 + max(map(len, paper.items), default=0)
        for key, item in paper.items.items():
            print(f"  {f'{name}/{key}':<{width}}  {item.title}")
        print()
    for group in GROUPS:
        print(f"{group}= {', '.join(options(group))}")
