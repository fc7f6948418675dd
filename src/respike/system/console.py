"""Messages and progress. Both go to standard error, because standard output carries results."""

import functools
import io
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)

_FIRST_LINE, _LONGEST_SILENCE = 5, 120  # seconds; the lines of progress in a log grow rarer in between

_subject: ContextVar[str] = ContextVar("subject", default="")


@functools.cache
def notice(message: str) -> None:
    """Tell the user something, once."""
    console.print(message)


@contextmanager
def copy_to(log: TextIO) -> Iterator[None]:
    """Write messages to a log as well. Jobs share the terminal, so their progress is lines and not a bar."""

    class Both(io.StringIO):
        def write(self, text: str) -> int:
            for file in (sys.stderr, log):
                file.write(text)
                file.flush()
            return len(text)

    console.file = Both()
    try:
        yield
    finally:
        console.file = sys.stderr


@contextmanager
def about(subject: str) -> Iterator[str]:
    """Name `subject` in all progress within the block, since other jobs may report beside it."""
    token = _subject.set(subject)
    try:
        yield subject
    finally:
        _subject.reset(token)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the finished share: a bar on a terminal, an occasional line in a log."""
    if not title.startswith(subject := _subject.get()):
        title = f"{subject}, {title}"
    if console.is_terminal:
        columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
        with Progress(*columns, TimeRemainingColumn(), console=console, redirect_stdout=False) as bar:
            task = bar.add_task(title, total=1)
            yield lambda share: bar.update(task, completed=share)
        return

    start = last_line = time.monotonic()

    def log(share: float) -> None:
        nonlocal last_line
        now = time.monotonic()
        if 0 < share < 1 and now - last_line >= min(_FIRST_LINE + 2 * (last_line - start), _LONGEST_SILENCE):
            last_line = now
            console.print(f"{title}: {share:.0%}, {timedelta(seconds=round((now - start) * (1 - share) / share))} left")

    yield log
