"""Runs a Brian2 script in a process of its own, whose memory is capped."""

import os
import resource
import shlex
import shutil
import subprocess
import sys

from respike.engines import builds
from support import REPOSITORY

MEMORY = 4 * 2**30  # bytes


def _cap_memory():
    if sys.platform == "linux":  # a Mac has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))


def run_script(*arguments, cwd=None, status=0, **environment):
    """The finished process. One thread of BLAS is enough, and each further one would count against the cap."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, preexec_fn=_cap_memory)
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
