import os

import pytest
from hypothesis import HealthCheck, settings

from continuous_experts._jit import mode

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def compiled():
    """For a test of many small jobs, which would each run as Python."""
    with mode.job(small=False):
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker builds the tiny DAG, and runs all that needs it."""
    for item in items:
        if "built" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("built"))


def pytest_runtest_setup(item):
    """That worker's tests are the longest chain, so the others give way to it."""
    if hasattr(item.config, "workerinput") and not item.get_closest_marker("xdist_group"):
        os.nice(max(10 - os.nice(0), 0))
