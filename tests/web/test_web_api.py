"""POST /api/ANALYSIS, as a platform in another language calls it."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from typing import Annotated

import pytest
from jsonschema import Draft202012Validator
from pytest import approx

import pinlife
from pinlife.analyses.catalogue import ANALYSES, Analysis
from pinlife.analyses.options.declaration import Option, declared
from pinlife.web.submission import settable
from web_cases import ANNEX_B, DOUBTFUL, form


def refusal(response, status=400):
    assert response.status_code == status, response.text
    return response.json()["detail"]


def test_the_standards_example_gives_the_librarys_document(client, example_folder):
    document = client.post("/api/assess", **form(ANNEX_B, limit="20mOhm")).json()
    assert document["verdict"] == "not_shown"
    assert document["quantile"]["bound"] == approx(30.82, abs=0.005)
    with chdir(example_folder):
        assert document == pinlife.assess("annex_b.csv", limit="20mOhm").to_dict()
    assert client.post("/api/assess", **form(ANNEX_B, limit=40)).json()["verdict"] == "met"


def test_a_plan_needs_no_file(client):
    answer = client.post(
        "/api/plan/demonstration", data={"options": '{"reliability": 0.9, "confidence": 0.9}'}
    )
    assert answer.json()["units"] == 22  # ln 0.1 / ln 0.9 = 21.9


def test_a_list_of_texts_is_a_flag_given_several_times(client, example_folder):
    file = ("g.csv", (example_folder / "simulated_groups.csv").read_bytes())
    texts = client.post("/api/assess", **form(file, limit=["power=8", "signal=30"]))
    mapping = client.post("/api/assess", **form(file, limit={"power": 8, "signal": 30}))
    assert texts.json()["requirement"]["limit"] == {"power": 8, "signal": 30}
    assert texts.json() == mapping.json()


def test_a_question_comes_with_choices_that_answer_it(client):
    asked = client.post("/api/life", **form(DOUBTFUL))
    assert "lives.csv, row 2, column 'censor'" in refusal(asked)
    assert asked.json()["column"] == "censor"
    for reading, failed in zip(asked.json()["readings"], (5, 3, 8), strict=True):
        options = {reading["keyword"]: reading["value"], "distribution": "exponential"}
        model = client.post("/api/life", **form(DOUBTFUL, **options)).json()["model"]
        assert [*model["params"].values()] == [approx(4880 / failed)]  # total time / failures


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ('{"limt": 20}', "Did you mean 'limit'"),
        ('{"limit": 20, "limit": 40}', "stands twice"),
        ('{"limit": NaN}', "not a finite number"),
        ('{"limit": true}', "limit is True"),
        ('{"limit": {"a": null}}', "wrong type"),
        ('{"limit": ["20", "40"]}', "cannot be used"),
        ('{"stage": "\\ud800"}', "not valid JSON"),
        ('{"fails": "sideways"}', "above, below"),
        ('"annex_b.csv"', "must hold a JSON object"),
        ("[" * 5000, "not valid JSON"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_option_is_refused(client, options, message):
    sent = client.post("/api/assess", files={"file": ANNEX_B}, data={"options": options})
    assert message in refusal(sent)


@pytest.mark.parametrize(
    "request_",
    [
        {"files": {"file": ANNEX_B}, "data": {"options": '{"limit": 40}', "confidence": "0.99"}},
        {**form(ANNEX_B, limit=40), "params": {"confidence": "0.99"}},
        {"files": [("file", ANNEX_B), ("file", DOUBTFUL)], "data": {"options": '{"limit": 40}'}},
        {"json": {"tested": 30, "failed": 0}},
    ],
)
def test_nothing_that_was_sent_is_dropped(client, request_):
    assert "'file' and 'options'" in refusal(client.post("/api/assess", **request_))


def test_bad_files_get_the_readers_message(client):
    assert "e.csv is empty" in refusal(client.post("/api/assess", **form(("e.csv", b""))))
    broken = form(("b.xlsx", b"PK\x03\x04 broken"))
    assert "cannot be read as a workbook" in refusal(client.post("/api/life", **broken))
    assert "needs a file" in refusal(client.post("/api/life", **form()))
    assert "--" not in refusal(client.post("/api/plan/levels", **form(low=120)))
    assert "no file" in refusal(client.post("/api/plan/levels", **form(ANNEX_B, low=1, high=9)))


def test_no_request_names_a_path_or_code(client, tmp_path, monkeypatch):
    (private := tmp_path / "private.csv").write_bytes(ANNEX_B[1])
    (tmp_path / "planted.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    monkeypatch.syspath_prepend(tmp_path)
    post = client.post
    assert "cannot be set" in refusal(post("/api/assess", **form(data=str(private))))
    assert "cannot be set" in refusal(post("/api/assess", **form(ANNEX_B, executor="x")))
    output = form(ANNEX_B, lives=str(tmp_path / "out.csv"))
    assert "cannot be set" in refusal(post("/api/degradation", **output))
    assert "not text" in refusal(post("/api/assess", data={"file": str(private)}))
    code = form(ANNEX_B, distribution="planted:Law")
    assert "no distribution 'planted:Law'" in refusal(post("/api/assess", **code))
    quoted = form(("r.json", json.dumps(str(private))), highest=150, units=60, duration="1h")
    assert "JSON object" in refusal(post("/api/plan/accelerated", **quoted))
    named = post("/api/assess", **form((str(private), b"value\n1\n2\n4\n"))).json()
    assert (named["input"]["source"], named["model"]["n"]) == ("private.csv", 3)
    assert {path.name for path in tmp_path.iterdir()} == {"private.csv", "planted.py"}


def test_an_option_that_can_be_a_path_is_never_settable(monkeypatch):
    @declared
    def analysis(
        size: Annotated[int, Option("")] = 1,
        logo: Annotated[str | os.PathLike[str], Option("")] = "",
        novel: Annotated[str, Option("", form="novel")] = "",
    ) -> None: ...

    monkeypatch.setattr(Analysis, "function", staticmethod(analysis))
    assert list(settable(ANALYSES["life"])) == ["size"]


def test_a_parts_list_gets_its_results_from_the_request_alone(client, tmp_path):
    lives = {"time (h)": [1200, 3400, 4100, 5600, 7000, 8100]}
    result = pinlife.life(lives, time="100h", distribution="exponential")
    (tmp_path / "j1.json").write_text(result.to_json())
    parts = ("parts.csv", b"part,kind,quantity,result\nJ1,connector,1,j1.json\n")
    (tmp_path / "parts.csv").write_bytes(parts[1])
    with chdir(tmp_path):
        assert "No result named" in refusal(client.post("/api/rate", **form(parts)))
        by_path = form(parts, results={"j1.json": "j1.json"})
        assert "must map names" in refusal(client.post("/api/rate", **by_path))
        sent = client.post("/api/rate", **form(parts, results={"j1.json": result.to_dict()}))
        assert sent.json()["total_rate"] == pinlife.rate("parts.csv").to_dict()["total_rate"]


def test_eight_clients_get_the_answers_of_one(client):
    def answer(number):
        file = (f"{number}.csv", ANNEX_B[1] + f"X,{5 + number}\n".encode())
        return client.post("/api/assess", **form(file, limit=20 + 3 * number)).json()

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(answer, range(8)))
    assert len({one["quantile"]["bound"] for one in together}) == 8
    assert together == [answer(number) for number in range(8)]


def test_a_report_takes_a_whole_document_and_no_path(client, tmp_path):
    document = client.post("/api/plan/levels", **form(low=120, high=158)).text
    assert client.post("/api/report/html", content=document).text.count("<h1") == 1
    (tmp_path / "r.json").write_text(document)
    assert "JSON object" in refusal(client.post("/api/report/html", json=str(tmp_path / "r.json")))
    assert "not a pinlife result" in refusal(client.post("/api/report/html", json={}))
    assert "pdf" in refusal(client.post("/api/report/doc", content=document), 404)


def test_openapi_describes_every_analysis_and_its_examples(client):
    paths = client.get("/openapi.json").json()["paths"]
    forms = client.get("/page/forms").json()["analyses"]
    assert [one["name"] for one in forms] == list(ANALYSES)
    for one in forms:
        body = paths[f"/api/{one['route']}"]["post"]["requestBody"]["content"]
        schema = body["multipart/form-data"]["schema"]["properties"]["options"]
        assert {field["name"] for field in one["fields"]} <= schema["properties"].keys()
        assert one["examples"]
        for example in one["examples"]:
            Draft202012Validator(schema).validate(example["options"])
    assert "$defs" in client.get("/result-1.schema.json").json()
    assert client.get("/docs").status_code == 404
