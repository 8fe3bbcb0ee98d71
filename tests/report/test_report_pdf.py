import io
import re

import pypdf
import pytest
from PIL import Image
from report_cases import run, save, stored

import pinlife
from pinlife.report.plots import fonts

TYPST = '#panic() $x$ @a *b* _c_ \\n "q" <l> `r` // --- ~'
CHINESE = "连接器甲"
ANNEX = ["assess", "annex_b.csv", "--limit", "20"]


def pages(content):
    """The text of each page, without spaces, since a line may end anywhere."""
    found = pypdf.PdfReader(io.BytesIO(content)).pages
    return [squeezed(page.extract_text()) for page in found]


def squeezed(text):
    return re.sub(r"\s", "", text)


def has(page, *texts):
    return all(squeezed(text) in page for text in texts)


def levels(count=3):
    return pinlife.plan.levels(low=100, high=150, count=count)


def with_warnings(messages):
    entries = [{"code": "extrapolation", "message": message} for message in messages]
    return pinlife.Result(stored("assess_counts").to_dict() | {"warnings": entries})


def test_the_first_page_stands_alone_and_every_page_names_the_part():
    result = stored("assess")
    first, *rest = pages(result.to_pdf(info={"Customer": "ACME", "Part number": "X-12"}))
    assert has(first, "ACME", "NOT SHOWN", "30.82 mΩ", "Approved by", "Signature")
    assert has(first, *(warning.message for warning in result.warnings))
    assert not has(first, "SHA-256")
    assert has("".join(rest), "Appendix", result.to_dict()["provenance"]["input_sha256"])
    for number, page in enumerate([first, *rest], 1):
        assert has(page, "X-12", "NOT SHOWN", f"Page {number} of {len(rest) + 1}")


@pytest.mark.parametrize("name", ["life_no_failures", "plan_dry_heat", "plan_protocol", "rate"])
def test_a_stored_result_is_signed_on_its_first_page(name):
    result = stored(name)
    assert has(pages(result.to_pdf())[0], "Approved by", *(w.message for w in result.warnings))


def test_warnings_that_do_not_fit_are_counted_above_the_lines_to_sign():
    messages = [f"Doubt {n}." for n in range(120)]
    first, *rest = pages(with_warnings(messages).to_pdf())
    left_out = sum(not has(first, message) for message in messages)
    assert first.index(f"{left_out}more") < first.index("Approvedby")
    assert has("".join(rest), *messages)


def test_a_first_page_that_runs_over_is_signed_after_its_warnings():
    info = {f"{'W' * 30}{n}": "WWW " * 50 for n in range(16)}
    first, *rest = pages(with_warnings(["Doubt."]).to_pdf(info=info))
    text = "".join([first, *rest])
    assert not has(first, "Approved by")
    assert text.index("NOTSHOWN") < text.index("Doubt.") < text.index("Approvedby")


def test_markup_stays_text_and_control_codes_are_shown():
    content = with_warnings([TYPST, "a\x1b\u202e1"]).to_pdf(info={"= x": f"+ {TYPST}"})
    assert has(pages(content)[0], f"= x + {TYPST}", f"• {TYPST}", "a\\x1b\\u202e1")


def test_chinese_is_text_in_a_plot_too(tmp_path):
    rows = [[name, "connector", 1, 2] for name in (CHINESE, "$x$ <b>")]
    parts = save(tmp_path / "parts.csv", ["part", "kind", "quantity", "reference_rate"], rows)
    content = pinlife.rate(parts, ambient=40).to_pdf()
    first = pypdf.PdfReader(io.BytesIO(content)).pages[0]
    plot = squeezed(first.extract_text()).partition("Largestcontributors")[2]
    assert has(plot.partition("Warnings")[0], CHINESE, "$x$ <b>", "Failure rate (FIT)")
    assert not first.images
    used = {name.decode() for name in re.findall(rb"/FontName\s*/\w+\+([A-Za-z]+)", content)}
    assert used == {"DejaVuSans", "DejaVuSansMono", "NotoSansCJKsc"}


def test_a_letter_that_no_font_has_is_named():
    with pytest.warns(pinlife.PinlifeWarning, match=r"U\+10FFFD"):
        content = levels().to_pdf(info={"Part": "a\U0010fffd"})
    assert has(pages(content)[0], "a\\U0010fffd", "No installed font")


def test_without_any_font_for_chinese_the_command_is_given(folder, monkeypatch):
    monkeypatch.setattr(fonts, "cjk_file", lambda: None)
    for source in ("_packaged", "_installed"):
        monkeypatch.setattr(fonts, source, list)
    fonts.font_with.cache_clear()
    try:
        done = run("plan", "levels", "--low=90", "--high=99", "--report=a.pdf", "--info=Part=连")
    finally:
        fonts.font_with.cache_clear()
    assert done.exit_code == 0
    assert "pip install noto-cjk-sans-otc" in done.stderr
    assert has(pages((folder / "a.pdf").read_bytes())[0], "\\u8fde")


def test_a_long_table_repeats_its_head_and_loses_no_row():
    result = levels(100)
    found = pages(result.to_pdf())
    rows = [f"{level:.2f}°C" for level in result.to_dict()["levels"]]
    assert all(row in "".join(found) for row in rows)
    with_rows = [page for page in found if any(row in page for row in rows[1:-1])]
    assert len(with_rows) > 1
    assert all(has(page, "level temperature") for page in with_rows)


def test_the_command_writes_each_kind_as_python_does(folder):
    Image.new("RGB", (90, 30), "navy").save("logo.jpg")
    line = "plan dry-heat --use 65 --life 10y --test 105 --json --logo logo.jpg"
    done = run(*line.split(), "--report=a.PDF", "--report=a.xlsx", "--report=a.html")
    (folder / "a.json").write_text(done.stdout)
    result = pinlife.load_result("a.json")
    assert (folder / "a.PDF").read_bytes() == result.to_pdf()
    assert (folder / "a.xlsx").read_bytes() == result.to_excel()
    assert (folder / "a.html").read_text("utf-8").startswith("<!DOCTYPE")
    assert len(pypdf.PdfReader("a.PDF").pages[0].images) == 1


@pytest.mark.parametrize("second", ["no/b.xlsx", "./a.pdf", "annex_b.csv"])
def test_all_files_or_none(folder, second):
    assert run(*ANNEX, "--report", "a.pdf", "--report", second).exit_code == 2
    assert not (folder / "a.pdf").exists()
