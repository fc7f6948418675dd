"""Work spread over processes that end when their parent does."""

import functools
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from respike.errors import InputError
from respike.system.console import console, progress

Tasks = Sequence[Callable[[], None]]


def in_parallel(tasks: Tasks, cores: int, title: str) -> None:
    """Do the tasks on up to `cores` processes. The first failure stops the others."""
    with workers(min(cores, len(tasks))) as do:
        do(tasks, title)


@contextmanager
def workers(count: int) -> Iterator[Callable[[Tasks, str], None]]:
    """Yield a function that does tasks under a title. The processes last for the block, and keep what they built."""
    context = multiprocessing.get_context("fork" if _may_fork() else "spawn")
    with ProcessPoolExecutor(count, context, initializer=_start_worker) as pool:
        yield functools.partial(_do, pool)


def _do(pool: ProcessPoolExecutor, tasks: Tasks, title: str) -> None:
    try:
        futures = [pool.submit(task) for task in tasks]
        with progress(title) as report:
            for done, future in enumerate(as_completed(futures), start=1):
                future.result()
                report(done / len(futures))
    except BrokenProcessPool:
        raise InputError("a run was killed, perhaps for lack of memory; the same command resumes") from None
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise


def _may_fork() -> bool:
    """Forking keeps the imports. Apple's system libraries do not survive it, and nor does JAX once it has computed."""
    # JAX has no public way to ask. Should this one go, importing JAX counts as starting it.
    has_started = getattr(sys.modules.get("jax._src.xla_bridge"), "backends_are_initialized", lambda: True)
    return sys.platform == "linux" and not ("jax" in sys.modules and has_started())


def exit_with_parent() -> None:
    """Without this, a killed command would leave its processes running, and holding their locks."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start_worker() -> None:
    """The parent shows the progress and answers Ctrl-C."""
    console.quiet = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_with_parent()
