"""The title block, and the plot that shows the claim."""

import json
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from PIL import Image
from report_cases import AWKWARD, MARKUP, Page, run, stored

import pinlife
from pinlife import InputError
from pinlife.analyses.catalogue import ANALYSES
from pinlife.report.layout import report_of

LEVELS = ("plan", "levels", "--low", 100, "--high", 150)


@pytest.fixture
def logo(folder):
    Image.new("RGB", (30, 10), "navy").save("logo.png")
    return Path("logo.png")


def first_page(html):
    return Page(html.partition("</article>")[0])


def test_every_analysis_takes_info():
    assert [name for name, one in ANALYSES.items() if "info" not in one.options] == []


def test_info_and_logo_are_stored_and_a_later_report_adds_to_them(logo):
    found = run(*LEVELS, "--info", f"Part={AWKWARD}", "--info", "Rev=A", "--logo", logo, "--json")
    assert json.loads(found.stdout)["info"] == {"Part": AWKWARD, "Rev": "A"}
    run("report", "-", "-o", "a.html", "--info", "Rev=B=2", input=found.stdout)
    page = first_page(Path("a.html").read_text("utf-8"))
    assert page.texts[1:6] == ["Part", f"\\x1b[31m\\u202e{MARKUP}", "Rev", "B=2", "Date"]
    assert [image.getvalue() for image in page.images] == [logo.read_bytes()]
    assert page.texts[-2:] == ["Prepared by", "Approved by"]


def test_to_html_leaves_the_result_as_it_was(logo):
    result = pinlife.plan.levels(100, 150, info={"Part": 12345})
    page = first_page(result.to_html(info={"date": "2 March"}, logo=logo))
    assert page.texts[1:5] == ["Part", "12345", "date", "2 March"]
    assert "Date" not in page.texts[:6]
    assert (result.to_dict()["info"], "logo" in result.to_dict()) == ({"Part": "12345"}, False)


def test_a_study_file_has_info_and_a_logo(logo):
    Path("s.toml").write_text(
        'format = "pinlife.study/1"\nlogo = "logo.png"\n[info]\nDate = 2026-03-02\nRev = "A"\n'
        '[[analysis]]\nkind = "plan levels"\nlow = 100\nhigh = 150\ninfo = { Oven = 3 }\n'
    )
    document = json.loads(run("run", "s.toml", "--info", "Rev=B", "--json").stdout)
    report = report_of(document)
    assert report.title_block.info == [("Date", "2026-03-02"), ("Rev", "B")]
    assert report.title_block.logo.size == (30, 10)
    assert report.chapters[0].info == [("Oven", "3")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--info", "Part"], "NAME=TEXT"),
        (["--info", "Part=" + "x" * 201], "over 200 characters"),
        (["--logo", "none.png"], "no such file"),
        (["--logo", "annex_b.csv"], "not a whole PNG or JPEG"),
        (["--logo", "logo.png", "--report", "logo.png"], "overwrite"),
    ],
)
def test_a_bad_title_block_is_refused(logo, words, message):
    found = run(*LEVELS, *words)
    assert (found.exit_code, message in found.stderr) == (2, True)


def test_an_edited_logo_is_refused():
    result = pinlife.load_result(stored("plan_levels").to_dict() | {"logo": '"><script>'})
    with pytest.raises(InputError, match="logo of this result"):
        result.to_html()


@pytest.mark.parametrize(
    ("case", "name"),
    [("assess", "probability"), ("assess_pooled", "claim"), ("life", "claim")],
)
def test_the_plot_marks_the_claims_bound(result_of_case, case, name):
    result = result_of_case(case)
    plot, figure = report_of(result.to_dict()).plot, Figure(layout="constrained")
    plot.draw(figure)
    mark = next(line for line in figure.axes[0].lines if line.get_gid() == "bound")
    assert plot.name == name
    assert mark.get_xdata()[0] == pytest.approx(result.claim.bound)


def test_a_studys_first_page_has_each_analysiss_numbers(result_of_case):
    [facts] = report_of(result_of_case("study").to_dict()).summary.figures
    plan, _, life = (text for _, text in facts.facts)
    assert "201.4 h" in plan
    assert f"survive {result_of_case('life').claim.bound:.0f} h" in life


def test_a_long_study_gives_up_its_plot_for_the_numbers():
    document = stored("study").to_dict()
    document["analyses"] *= 4
    report = report_of(document)
    assert (report.plot, len(report.summary.figures[0].facts)) == (None, 12)


def test_long_warnings_get_a_line_on_the_first_page_and_stand_in_full_later():
    document = stored("assess").to_dict()
    document["warnings"] = [{"code": "poor_fit", "message": f"{n} words" * 50} for n in range(9)]
    report = report_of(document)
    assert (
        report.summary.warnings[0]["message"] == "The distribution fits the data poorly. (9 times)"
    )
    assert report.chapters[0].sections[0].blocks[0].items == [
        one["message"] for one in document["warnings"]
    ]
