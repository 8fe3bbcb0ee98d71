import csv
import json
import sys
from xml.etree import ElementTree

import pytest
from report_cases import AWKWARD, MARKUP, Page, drift, parts, readings, run, save, stored

import pinlife
from pinlife.results.output_files import csv_bytes

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the names cannot be files there")

FILE = f"{AWKWARD}.csv"
TAGS = {"html", "head", "meta", "title", "style", "body", "article", "header", "section", "div"}
TAGS |= {"h1", "h2", "h3", "h4", "p", "strong", "span", "a", "ul", "li", "dl", "dt", "dd", "pre"}
TAGS |= {"table", "thead", "tbody", "tr", "th", "td", "figure", "figcaption", "img"}


def lives(path, name):
    rows = [[100 + 37 * i, "failed", name] for i in range(8)]
    return save(path, ["time (h)", "status", name], rows)


def study(path, name):
    parts(f"{name}parts.csv", name)
    text = json.dumps(name)[:-1]
    with open(path, "w") as file:
        file.write(
            f'format = "pinlife.study/1"\ntitle = {text}title"\n'
            f'[[analysis]]\nname = {text}name"\nkind = "rate"\ndata = {text}parts.csv"\n'
        )


@pytest.mark.parametrize(
    ("make", "line", "labels"),
    [
        (readings, "assess {} --limit 30", [".csv", "C5", "G1", "before", "after"]),
        (readings, "plan connectors {} --limit 9", [".csv", "G1"]),
        (lives, "life {} --bounds wald", [".csv"]),
        (drift, "degradation {} --limit 9 --path linear --bounds wald", [".csv", "C5", "P1", "G1"]),
        (parts, "rate {}", [".csv", "J6"]),
        (study, "run {}", [".csv", "title", "name", "parts.csv", "J6"]),
    ],
)
def test_names_stay_text_in_every_medium(folder, make, line, labels):
    make(FILE, AWKWARD)
    words = [FILE if word == "{}" else word for word in line.split()]
    found = run(*words, "--report", "a.html", color=True, env={"NO_COLOR": "1"})
    assert (found.exit_code, found.stderr) == (0, "")
    assert "[bold]" in found.stdout
    html = (folder / "a.html").read_text("utf-8")
    page = Page(html)
    for label in labels:
        assert MARKUP + label in page.text
    assert rf"\x1b[31m\u202e{MARKUP}.csv" in page.text
    for shown in (found.stdout, html):
        assert not {"\x1b", "\u202e"} & set(shown)
    assert {tag for tag, _ in page.tags} <= TAGS
    for image in page.images:
        if image.getvalue().startswith(b"<?xml"):
            ElementTree.parse(image)  # a raw control code would leave the picture blank


def test_a_stored_result_may_hold_codes_that_the_reader_takes_out():
    text = stored("assess_groups").to_json().replace('"power"', json.dumps(f"{AWKWARD}G1"))
    result = pinlife.load_result(json.loads(text))
    assert not {"\x1b", "\u202e"} & set(f"{result}{result!r}{result._repr_html_()}")
    page = Page(result._repr_html_())
    assert f"{MARKUP}G1" in page.text
    assert {tag for tag, _ in page.tags} <= TAGS - {"img"}
    figure = result.plot(f"stages:{AWKWARD}G1")
    assert "\\x1b" in figure.get_suptitle()
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("words", [["assess", FILE], ["rate", "a.csv", FILE]])
def test_messages_show_control_codes(folder, words):
    found = run(*words, color=True)
    assert found.exit_code == 2
    assert "[bold]" in found.stderr
    assert not {"\x1b", "\u202e"} & set(found.stderr)


@pytest.mark.parametrize("sign", "=+-@")
def test_exported_names_are_no_formulas(folder, sign):
    name = f"{sign}SUM(A1)"
    quick = {"method": "pseudo_life", "path": "linear", "bounds": "wald"}
    pinlife.degradation(drift("d.csv", name), limit=9, lives="l.csv", **quick)
    with open("l.csv", newline="") as file:
        first = next(csv.DictReader(file))
    assert [first[key] for key in ("connector", "position", "group")] == [
        f"'{name}{label}" for label in ("C0", "P0", "G0")
    ]


def test_hidden_formulas_are_marked_and_numbers_are_not():
    assert csv_bytes(["=a"], [["\tb", " =c", -1.5]]) == b"'=a\r\n'\tb,' =c,-1.5\r\n"
