"""What the page is told of a file, and the command that it offers."""

import io
import json
import shlex

import openpyxl
import pytest
from click.testing import CliRunner

from pinlife.analyses.catalogue import ANALYSES
from pinlife.cli import main
from web_cases import ANNEX_B, DOUBTFUL, outcome

LAB = b"Job 4711,,\nSample,LLCR (mOhm),Operator\nA,2.8,Li\nB,3.2,Li\n"
LAB += b"C,4.0,Li\nD,6.0,Li\nAverage,4.0,\n"


def roles(found):
    return [column["role"] for column in found["tables"][0]["columns"]]


def saved(book):
    book.save(content := io.BytesIO())
    return "book.xlsx", content.getvalue()


def test_roles_and_rows_set_aside(client):
    found = outcome(client, "read/assess", ("lab.csv", LAB), ignore=["Operator"])
    assert roles(found) == ["connector", "value", "ignored"]
    (table,) = found["tables"]
    assert (table["used"], table["set_aside"]) == (4, 2)
    assert [row["number"] for row in table["rows"] if row["aside"]] == [1, 7]
    assert table["rows"][1] == {"number": 3, "cells": ["A", "2.8", "Li"], "aside": None}


def test_a_row_set_aside_far_down_is_shown(client):
    rows = "".join(f"C{i},{3 + i % 7}\n" for i in range(300))
    found = outcome(client, "read/assess", ("a.csv", f"connector,value\n{rows}Max,9\n"))
    assert found["tables"][0]["used"] == 300
    assert found["tables"][0]["rows"][-1]["cells"] == ["Max", "9"]


def test_the_table_is_shown_when_reading_fails(client):
    found = outcome(client, "run/life", DOUBTFUL)
    assert "answer" not in found
    assert found["error"]["detail"].endswith("whether '1' is a failure.")
    assert found["error"]["readings"][0]["value"] == {"status": "censor"}
    assert roles(found)[0] == "time"


@pytest.mark.parametrize("options", [{}, {"limit": 20, "columns": ["nonsense=x"]}, {"limt": 1}])
def test_the_table_is_shown_when_an_option_fails_first(client, options):
    found = outcome(client, "read/plan/connectors", ANNEX_B, **options)
    assert found["error"]
    assert ["1", "2.802"] in [row["cells"] for row in found["tables"][0]["rows"]]


def test_sheets_are_offered(client):
    book = openpyxl.Workbook()
    for name in ("Tin", "Gold"):
        sheet = book.create_sheet(name)
        for row in [["time (h)"], [120], [340], [560]]:
            sheet.append(row)
    assert outcome(client, "read/life", saved(book))["sheets"] == ["Tin", "Gold"]
    chosen = outcome(client, "read/life", saved(book), sheet="Gold")
    assert chosen["tables"][0]["source"] == "book.xlsx, sheet 'Gold'"


@pytest.mark.parametrize("name", [name for name, one in ANALYSES.items() if one.roles(())])
def test_every_header_of_a_blank_sheet_gets_its_role(client, name):
    route = name.replace(" ", "/")
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/page/blank/{route}").content))
    names = [cell.value.split()[0] for cell in book.active[1]]
    words = {"connector": "A", "stage": "final", "status": "failed", "kind": "diode", "part": "D"}
    for row in range(1, 5):
        book.active.append([words.get(role, row) for role in names])
    options = {"use": "40"} if name == "degradation" else {}
    assert roles(outcome(client, f"read/{route}", saved(book), **options)) == names


@pytest.mark.parametrize(
    ("route", "file", "options"),
    [
        ("assess", ("lab 1.csv", LAB), {"limit": ["20mOhm"], "columns": ["value=LLCR (mOhm)"]}),
        ("plan/dry-heat", None, {"profile": ["65=8y", "85=2y"], "test": ["105", "125"]}),
    ],
)
def test_the_command_repeats_the_answer(client, tmp_path, monkeypatch, route, file, options):
    answer = outcome(client, f"run/{route}", file, **options)["answer"]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab 1.csv").write_bytes(LAB)
    done = CliRunner().invoke(main, [*shlex.split(answer["command"])[1:], "--json"])
    assert json.loads(done.stdout) == json.loads(answer["document"])


def test_only_examples_and_the_pages_files_are_served(client):
    assert client.get("/page/example/annex_b.csv").content == ANNEX_B[1]
    for address in ("/page/example/__init__.py", "/static/__init__.py", "/static/..%2Fapp.py"):
        assert client.get(address).status_code == 404
