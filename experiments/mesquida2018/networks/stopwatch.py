"""The time that training takes, without that in which JAX compiles."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import jax.monitoring


class Stopwatch:
    def __init__(self) -> None:
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        def leave_out(event: str, duration_secs: float, **_: Any) -> None:
            if event.endswith(("backend_compile_duration", "jaxpr_to_mlir_module_duration")):
                self.seconds -= duration_secs

        began = time.perf_counter()
        jax.monitoring.register_event_duration_secs_listener(leave_out)
        try:
            yield
        finally:
            jax.monitoring.unregister_event_duration_listener(leave_out)
        self.seconds += time.perf_counter() - began
