import hashlib
import inspect
import subprocess
import sys
from operator import attrgetter

import numpy as np
import pytest
import scipy

import pinlife
from result_cases import CASES, call


@pytest.mark.parametrize("name", CASES)
def test_the_settings_and_seed_give_the_same_document(
    name, result_of_case, example_folder, monkeypatch
):
    monkeypatch.chdir(example_folder)
    analysis, data, _ = CASES[name]
    document = result_of_case(name).to_dict()
    record = document["provenance"]
    seeded = "seed" in inspect.signature(attrgetter(analysis)(pinlife)).parameters
    keywords = record["settings"] | ({"seed": record["seed"]} if seeded else {})
    assert call(analysis, data, keywords).to_dict() == document
    if isinstance(data, str):
        digest = hashlib.sha256((example_folder / data).read_bytes()).hexdigest()
        assert record["input_sha256"] == digest


def test_versions_plugins_and_seed_are_recorded(result_of_case):
    record = result_of_case("assess_simulated").to_dict()["provenance"]
    assert (record["numpy"], record["scipy"]) == (np.__version__, scipy.__version__)
    assert (record["version"], record["seed"]) == (pinlife.__version__, 7)
    assert {"gumbel_max", "worst_contact"} <= {plugin["name"] for plugin in record["plugins"]}


def test_scipy_is_not_imported_for_its_version():
    code = (
        "import sys; from pinlife.analyses.sections.provenance import provenance;"
        "print(provenance(settings={}, seed=0)['scipy'], 'scipy' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == [scipy.__version__, "False"]
