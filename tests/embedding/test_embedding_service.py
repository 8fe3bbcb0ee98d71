"""examples/service.py, started as its user would, on loopback."""

import json
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
from embedding_cases import WORST
from pytest import approx

SERVICE = Path(__file__).parents[2] / "examples" / "service.py"


@pytest.fixture(scope="module")
def post(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    (folder / "private.csv").write_text("value\n" + "\n".join(map(str, WORST)))
    command = [sys.executable, SERVICE, "readings.sqlite", "0"]

    def post(path, body):
        with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
            connection.request("POST", path, json.dumps(body))
            response = connection.getresponse()
            return response.status, json.load(response)

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as server:
        try:
            port = int(server.stdout.readline().split()[-1])
            rows = [[f"C{i}", str(k), x / k] for i, x in enumerate(WORST) for k in (1, 2)]
            assert post("/readings", {"lot": "A", "readings": rows}) == (200, {"stored": 20})
            yield post
        finally:
            server.terminate()


def test_the_standards_example_goes_through_the_service_and_the_table(post):
    status, result = post("/assess", {"lot": "A", "limit": "20mOhm"})
    assert (status, result["verdict"]) == (200, "not_shown")
    assert result["quantile"]["estimate"] == approx(19.08, abs=0.005)  # IEC TS 61586, Annex B
    checks = post("/assess", {"lot": "A", "limit": 40})[1]["claim"]["checks"]
    assert (checks[0]["check"], checks[0]["verdict"]) == ("model", "met")
    assert post("/assess", {"lot": "A", "limit": 400})[1]["verdict"] == "met"


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/assess", "private.csv"),
        ("/assess", {"lot": "private.csv"}),
        ("/assess", {"lot": "A", "data": "private.csv"}),
        ("/assess", {"lot": "A", "limit": "private.csv"}),
        ("/assess", {"lot": "A", "limit": [20]}),
        ("/readings", {"lot": "B", "readings": "private.csv"}),
        ("/readings", {"lot": "B", "readings": [["C1", "1", float("nan")]]}),
        ("/readings", {"lot": "B", "readings": [["C1", 2.0]]}),
    ],
)
def test_bad_requests_are_refused_and_text_is_never_a_path(post, path, body):
    status, answer = post(path, body)
    assert (status, list(answer)) == (400, ["error"])


def test_a_second_reading_of_a_contact_stores_nothing(post):
    rows = [["C1", "1", 2], ["C2", "1", 3], ["C1", "1", 4]]
    assert post("/readings", {"lot": "C", "readings": rows})[0] == 409
    assert post("/assess", {"lot": "C"}) == (400, {"error": "This lot has no readings."})


def test_an_unknown_address(post):
    assert post("/", {})[0] == 404
