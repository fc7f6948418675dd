"""Runs a Brian2 script in a process of its own, whose memory is capped."""

import os
import shlex
import shutil
import subprocess
import sys

from respike.engines import builds
from support import REPOSITORY

# A shell sets the cap of 4 GiB, because Python code can deadlock after a fork beside threads. A Mac has no such limit.
CAPPED = ["sh", "-c", f'ulimit -v {4 * 2**20} && exec "$@"', "sh"] if sys.platform == "linux" else []


def run_script(*arguments, cwd=None, status=0, **environment):
    """The finished process. One thread of BLAS is enough, and each further one would count against the cap."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    command = [*CAPPED, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def stock_compiler(folder, *flags):
    """A value for `CXX`. With it, GCC parses the standard headers once, and not for each file of a stock project."""
    compiler = builds.compiler()
    if "clang" in subprocess.getoutput(f"{compiler} --version"):
        return compiler
    header = shutil.copy(REPOSITORY / "src/respike/engines/crossbar/include/standard.h", folder)
    subprocess.run([*shlex.split(compiler), *flags, "-x", "c++-header", header, "-o", f"{header}.gch"], check=True)
    return f"{compiler} -include {shlex.quote(header)}"
