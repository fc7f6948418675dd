import pytest

from respike.engines import engine


@pytest.fixture
def edit(monkeypatch):
    """Replace text in an equation, as a user would in its file. Networks built before or after it are not reused."""

    def replace(module, name, old, new):
        assert old in getattr(module, name)
        monkeypatch.setattr(module, name, getattr(module, name).replace(old, new))
        engine._build.cache_clear()

    yield replace
    engine._build.cache_clear()
