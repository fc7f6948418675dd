"""Do the work of a Python call in an interpreter of its own, as a command would.

Brian2's device is global, a process in which JAX has started cannot fork, and a spawned worker would run the user's
script again. A fresh interpreter has none of these troubles, and it sees an equation that was edited a moment ago.
"""

import json
import os
import pkgutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from respike.errors import InputError


def call(function: str, *arguments: Any) -> Any:
    """Return what `module:function` returns for these arguments. Both travel as JSON; messages are passed on."""
    with tempfile.TemporaryDirectory(prefix="respike-") as folder:
        request, answer = Path(folder, "request.json"), Path(folder, "answer.json")
        request.write_text(json.dumps([sys.path, function, arguments], default=os.fspath), encoding="utf-8")
        # -P keeps a file such as random.py in the working folder from hiding a library while Python starts.
        command = [sys.executable, "-P", "-c", _START, str(request), str(answer)]
        environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"}
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, env=environment, encoding="utf-8", errors="replace", **pipes) as process:
            try:
                for line in process.stdout or ():
                    print(line, end="", file=sys.stderr, flush=True)  # in Jupyter, that is the cell's output
            except BaseException:
                process.kill()
                raise
            process.wait()
        if not answer.exists():
            raise RuntimeError(f"respike's worker ended with status {process.returncode}; its messages are above")
        reply = json.loads(answer.read_text(encoding="utf-8"))
    if "refusal" in reply:
        raise InputError(reply["refusal"])
    return reply["value"]


_START = """
import json, sys
sys.path[:], function, arguments = json.load(open(sys.argv[1], encoding="utf-8"))
from respike.api.worker import serve
serve(function, arguments, sys.argv[2])
"""


def serve(function: str, arguments: list[Any], answer: str) -> None:
    """The side of the fresh interpreter."""
    from respike.store import to_json
    from respike.system.exits import as_input_errors

    # The caller holds the other end of standard input, so that ends when the caller does.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
    try:
        with as_input_errors():
            reply = {"value": pkgutil.resolve_name(function)(*arguments)}
    except InputError as error:
        reply = {"refusal": str(error)}
    except KeyboardInterrupt:
        return
    Path(answer).write_text(to_json(reply), encoding="utf-8")
