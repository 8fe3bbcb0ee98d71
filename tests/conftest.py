import json
import os
import shutil
from contextlib import chdir
from functools import cache
from importlib import resources
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from chromium_pipe import Chromium
from pinlife import _floating
from result_cases import CASES, call, copy_examples

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
_floating.ACTION = "warn"  # users never see NumPy's warnings, but the tests fail on them
os.environ["PINLIFE_FULL"] = "1"  # the tests read the whole text, but for those with `one_screen`


@pytest.fixture
def one_screen(monkeypatch):
    """The commands print what they do for a user."""
    monkeypatch.delenv("PINLIFE_FULL")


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


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    copy_examples(folder)
    return folder


@pytest.fixture(scope="session")
def result_of_case(example_folder):
    @cache
    def result(name):
        with chdir(example_folder):
            return call(*CASES[name])

    return result


@pytest.fixture(scope="session")
def validator():
    from jsonschema import Draft202012Validator

    schema = json.loads((resources.files("pinlife") / "result-1.schema.json").read_bytes())
    return Draft202012Validator(schema)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if program is None or os.name != "posix":
        assert not os.environ.get("PINLIFE_REQUIRE_BROWSER"), "Chromium is not installed"
        pytest.skip("Chromium is not installed")
    chromium = Chromium(program, tmp_path_factory.mktemp("profile"))
    yield chromium
    chromium.close()
