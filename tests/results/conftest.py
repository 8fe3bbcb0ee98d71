import json
from contextlib import chdir
from functools import cache
from importlib import resources

import pytest
from jsonschema import Draft202012Validator
from result_cases import CASES, call, copy_examples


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
    schema = json.loads((resources.files("pinlife") / "result-1.schema.json").read_bytes())
    return Draft202012Validator(schema)
