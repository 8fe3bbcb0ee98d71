import io
import pickle
import zipfile

import openpyxl
import pytest
from report_cases import STORED, readings, save, stored

import pinlife
from pinlife import _wording
from pinlife.report.render import excel
from pinlife.report.render.sheets import number_in, sheet_name

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "{=A1}", "http://a.example", "007", "<r>&<x</r>"]


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def cells(*sheets):
    return [c for sheet in sheets for row in sheet.iter_rows() for c in row if c.value is not None]


def records(sheet):
    """The rows under the frozen head."""
    header, *rows = list(sheet.values)[int(sheet.freeze_panes[1:]) - 2 :]
    return [dict(zip(header, row, strict=True)) for row in rows]


def exactly(value):
    return pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize("name", STORED)
def test_every_stored_result_has_its_warnings_and_links_that_lead_somewhere(name):
    result = stored(name)
    book = opened(result.to_excel())
    text = "\n".join(str(cell.value) for cell in cells(book["Summary"]))
    assert all(warning.message in text for warning in result.warnings)
    links = [cell.hyperlink.location for cell in cells(*book.worksheets[:2]) if cell.hyperlink]
    assert sorted(links) == sorted(f"'{title}'!A1" for title in book.sheetnames[2:])


@pytest.mark.parametrize(("name", "unit"), [("assess", "mΩ"), ("life", "h")])
def test_the_bound_has_every_digit_and_its_unit(name, unit):
    result = stored(name)
    book = opened(result.to_excel())
    shown = [cell for cell in cells(*book) if cell.value == exactly(result.quantile.bound)]
    assert any(cell.number_format.endswith(f'" {unit}"') for cell in shown)
    values = {row["key"]: row["value"] for row in records(book["Values"])}
    assert values["quantile.bound"] == exactly(result.quantile.bound)
    assert values["verdict"] == result.verdict


def test_every_pseudo_life_is_there():
    result = stored("degradation")
    found = records(opened(result.to_excel())["Pseudo lives"])
    assert [(row["contact"], row["life (h)"], row["status"]) for row in found] == [
        (one["contact"], exactly(one["life"]), one["status"])
        for one in result.to_dict()["pseudo_lives"]
    ]


def test_each_group_has_its_lives_and_a_running_unit_has_no_end():
    times = [110.5, 230, 340, 400, 500]
    data = {"lot": list("aaaaabbbbb"), "time (h)": times * 2}
    data["status"] = (["failed"] * 4 + ["running"]) * 2
    book = opened(pinlife.life(data, by="lot", distribution="weibull", bounds="wald").to_excel())
    found = records(book["lot b Lives"])
    assert [row["life at least (h)"] for row in found] == times
    assert [row["life at most (h)"] for row in found] == [*times[:4], None]


def test_thinned_data_say_so():
    document = pinlife.life([1, 2, 3, 5], distribution="weibull", bounds="wald").to_dict()
    for thinned in (False, True):
        document["data"]["thinned"] = thinned
        sheet = opened(pinlife.Result(document).to_excel())["Lives"]
        assert any("NOT ALL ROWS" in str(cell.value) for cell in cells(sheet)) == thinned


def test_a_users_text_stays_text(tmp_path):
    rows = [[name, "connector", 1, 2] for name in FORMULAS]
    parts = save(tmp_path / "parts.csv", ["part", "kind", "quantity", "reference_rate"], rows)
    content = pinlife.rate(parts, ambient=40).to_excel(info={"=A1": "=2+2", "Part": "连接器"})
    book = opened(content)
    assert [row["part"] for row in records(book["Parts"])] == FORMULAS
    assert {"=A1", "=2+2", "连接器"} <= {cell.value for cell in cells(book["Summary"])}
    assert all(cell.quotePrefix for cell in cells(*book) if str(cell.value).startswith("="))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f" in archive.read(n) for n in archive.namelist() if "sheets/" in n)


def test_awkward_group_names_make_valid_sheets(tmp_path):
    data = readings(tmp_path / "a.csv", "'[a/b]*?" + "x" * 30)
    book = opened(pinlife.assess(data, limit=50, distribution="normal", bounds="wald").to_excel())
    assert len({row["group"] for row in records(book["Contacts"])}) == 2
    assert len(records(book["Contacts"])) == 36


def test_control_codes_are_shown_and_a_long_cell_says_that_it_is_cut():
    warnings = [{"code": "a", "message": text} for text in ("a\x00\ud800", "𠀀" * 20_000)]
    result = pinlife.Result(stored("assess_counts").to_dict() | {"warnings": warnings})
    texts = [str(cell.value) for cell in cells(opened(result.to_excel())["Summary"])]
    assert "• a\\x00\\ud800" in texts
    longest = max(texts, key=len)
    assert longest.endswith("holds no more)")
    assert len(longest.encode("utf-16-le")) <= 2 * 32_767


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(excel, "MOST_ROWS", 9)
    book = opened(stored("rate").to_excel())
    sheets = [book[name] for name in book.sheetnames if name.partition(" (")[0] == "Parts"]
    assert max(sheet.max_row for sheet in sheets) == 9
    found = [row["part"] for sheet in sheets for row in records(sheet)]
    assert found == [part["part"] for part in stored("rate").to_dict()["parts"]]


@pytest.mark.parametrize(
    ("title", "taken", "name"),
    [
        ("'a[1]: b/c?'", [], "a 1 b c"),
        ("x" * 40, ["X" * 31], "x" * 27 + " (2)"),
        ("history", [], "history (2)"),
        ("*", [], "Table"),
        ("𠀀" * 20, [], "𠀀" * 15),
    ],
)
def test_sheet_names(title, taken, name):
    assert sheet_name(title, taken) == name


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (_wording.amount(20.00004, "mΩ", against=20), (20.00004, '0.00000" mΩ"')),
        (_wording.amount(1.23456e-9, "per cycle"), (1.23456e-9, '0.000E+00" per cycle"')),
        (_wording.percent(0.998996, against=0.999), (0.998996, "0.0000 %")),
        (_wording.modelled_percent(1), (1, '[>0.99990000000000]">99.99 %";0.00 %')),
        (_wording.p_value(0.04321), (0.04321, '"p = "0.000')),
        (_wording.amount(70, "%"), (0.7, "0.00 %")),
        ("2,995", (2995, "#,##0")),
        ("3 to 4", None),
        (">100", None),
        ("above 3", None),
    ],
)
def test_a_cell_shows_what_the_report_shows(text, found):
    assert number_in(pickle.loads(pickle.dumps(text)), expected=True) == found
