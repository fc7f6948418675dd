"""A model's equations as they would be after a user has edited their file."""

import inspect
from contextlib import contextmanager
from unittest import mock

from respike.engines import engine


@contextmanager
def edited(module, old, new):
    """Replace one piece of a module's source. This reaches the wiring that reads `module.NAME` when it is called."""
    source, names = inspect.getsource(module), {}
    assert source.count(old) == 1, f"{old!r} stands {source.count(old)} times in {module.__name__}"
    exec(source.replace(old, new), names)
    with mock.patch.multiple(module, **{name: value for name, value in names.items() if name.isupper()}):
        engine._build.cache_clear()
        try:
            yield
        finally:
            engine._build.cache_clear()
