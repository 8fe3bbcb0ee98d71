import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public measurements, which their licences keep out of the repository."""
    folder = os.environ.get("PINLIFE_REFERENCE_DATA")
    if not folder:
        pytest.skip("PINLIFE_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def sheets():
    """Made-up readings of one test, saved in the ways that labs save them."""
    return Path(__file__).parent / "data" / "sheets"
