import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.register_profile("thorough", deadline=None, max_examples=1000, database=None)  # --hypothesis-profile thorough
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """No test downloads from outside, or touches the user's data and cache. Parallel workers share their builds."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RESPIKE_SOURCES", "local")
        patch.setenv("RESPIKE_DATA", str(base / "data"))
        patch.setenv("RESPIKE_CACHE", os.environ.get("RESPIKE_TEST_CACHE") or str(shared / "build cache"))
        yield
