"""The `respike` command."""

import importlib
import json
import sys

import respike
from respike.errors import InputError, ProjectWritten, nearest
from respike.system.exits import plain_errors

COMMANDS = {
    "reproduce": "rebuild figures, tables, claims and the report",
    "run": "run one experiment, or a sweep with -m, and print the result as JSON",
    "list": "show the papers, their items, the experiments, and which engines work here",
    "data": "list, show or fetch data sets",
    "fit": "fit the memristor model to pulse measurements",
    "assess": "find out whether a device learns, in what circuit, and what limits it",
    "export": "write a trained network of a stored run as a NIR file",
    "setup": "install the GPU engine genn or cuda, in an environment of its own",
}

USAGE = "usage: respike COMMAND [--help] ...\n       respike --version\n\n" + "\n".join(
    f"  {name:<11}{text}" for name, text in COMMANDS.items()
)


def main() -> None:
    command, *arguments = sys.argv[1:] or ["--help"]
    if command in ("-h", "--help"):
        print(USAGE)
        return
    if command in ("-V", "--version"):
        print(f"respike {respike.__version__}")
        return
    with plain_errors():
        if command not in COMMANDS:
            raise InputError(f"unknown command '{command}'; did you mean '{nearest(command, COMMANDS)}'?")
        try:
            importlib.import_module(f"respike.commands.{command}").main(arguments)
        except ProjectWritten as written:
            print(json.dumps({"project": str(written.folder)}))
