"""The call and the command that a report prints are run, and must give the same document."""

import json
import shlex

import openpyxl
import pytest

import pinlife
from pinlife.report.outline import Code
from pinlife.report.sections import reproduction
from result_cases import CASES, call, command

VALUES = [2.8, 3.2, 4.0, 4.7, 5.8, 6.9]
ANALYSES = {
    "assess": ("value", {"limit": 20}),
    "life": ("time", {}),
    "plan.connectors": ("value", {"limit": 7}),
}


def printed(document):
    blocks = reproduction.section(document).blocks
    return ["\n".join(block.lines) for block in blocks if isinstance(block, Code)]


def assert_repeats(result):
    document, names = result.to_dict(), {}
    code, line = printed(document)
    exec(code, names)
    assert names["result"].to_dict() == document
    done = command(*shlex.split(line)[1:], "--json")
    assert done.exit_code == 0, (line, done.stderr)
    again = json.loads(done.stdout)
    for one in (again, document):  # a command records some as text: "2" for 2, "tab" for a tab
        one["provenance"]["settings"] = sorted(one["provenance"]["settings"])
    assert again == document, line


@pytest.mark.parametrize("name", [n for n in CASES if isinstance(CASES[n][1], str | None)])
def test_every_form_of_every_analysis(name, result_of_case, example_folder, monkeypatch):
    monkeypatch.chdir(example_folder)
    assert_repeats(result_of_case(name))


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize(("sheet", "hidden"), [("Bob's, sheet 'x'", "skip"), (2, "use")])
def test_a_workbook(analysis, sheet, hidden, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    role, keywords = ANALYSES[analysis]
    book = openpyxl.Workbook()
    page = book.create_sheet("Bob's, sheet 'x'")
    for row in [(role, "my $ flag"), *zip(VALUES, [0, 1] * 3, strict=True)]:
        page.append(row)
    page.row_dimensions[3].hidden = True
    book.save("-my lab.xlsx")
    options = {"sheet": sheet, "hidden": hidden, "ignore": "my $ flag"}
    assert_repeats(call(analysis, "./-my lab.xlsx", keywords | options))


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize("mark", ["\t", "|", " "])
def test_every_option_for_a_text_file(analysis, mark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    role, keywords = ANALYSES[analysis]
    rows = [("Größe", "a", "b"), *((str(x).replace(".", ","), "1", "0") for x in VALUES)]
    (tmp_path / "a.txt").write_text("\n".join(map(mark.join, rows)), "cp1252")
    options = {"delimiter": mark, "decimal": ",", "encoding": "cp1252"}
    options |= {"columns": {role: "Größe"}, "ignore": ["a", "column 3"]}
    assert_repeats(call(analysis, "a.txt", keywords | options))


def test_data_from_no_file_have_a_call_and_no_command():
    result, names = pinlife.assess(VALUES, limit=20), {"data": VALUES}
    (code,) = printed(result.to_dict())
    exec(code, names)
    assert names["result"].to_dict() == result.to_dict()
