import json
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from report_cases import SAVED, STORED, Page, drift, parts, readings, run, stored

import pinlife
from pinlife.report.outlines import appendix
from pinlife.report.plots import plots_of
from pinlife.report.plots.claim import claim_plot


@cache
def annex_b():
    return stored("assess").to_html()


def letters(text):
    return re.sub(r"[\s-]", "", text)


@pytest.mark.parametrize("name", STORED)
def test_every_stored_result_gives_a_page_that_stands_alone(name):
    result = stored(name)
    html, document = result.to_html(), result.to_dict()
    page = Page(html)
    assert html.startswith("<!DOCTYPE html>")
    assert not re.search(r"https?:|url\(|@import|<script|<link", html)
    ids = [attrs["id"] for _, attrs in page.tags if "id" in attrs]
    assert len(ids) == len(set(ids))
    for _, attrs in page.tags:
        assert attrs.get("src", "data:").startswith("data:")
        assert "href" not in attrs or attrs["href"][1:] in ids
    results = [entry["result"] for entry in document.get("analyses", [])] or [document]
    first, plots = claim_plot(document), plots_of(document)
    own = first is not None and (name == "study" or first.name == "claim")  # else it is moved up
    assert len(page.images) == len(plots) + own
    for one in results:
        for said in (*one.get("assumptions", []), *(w["message"] for w in one["warnings"])):
            assert said in page.texts
    opening = letters(str(result).split("\n\n")[0]).replace(":", "")
    assert opening in letters("".join(page.texts[:10])).replace(":", "")


def test_the_order_of_the_page():
    marks = ["NOT SHOWN: ", "Requirement", "30.82 mΩ", "<img", ">Warnings<", "Approved by"]
    marks += ["</article>", "asked in other ways", ">Appendix<", ">Assumptions<", "To reproduce"]
    body = annex_b().partition("<body")[2]
    places = [body.index(mark) for mark in marks]
    assert places == sorted(places)
    first = Page(body.partition("</article>")[0]).texts
    assert all(warning.message in first for warning in stored("assess").warnings)


def test_the_page_has_every_word_of_the_terminal():
    terminal, page = (t.replace(":", "") for t in (str(stored("assess")), Page(annex_b()).text))
    assert set(terminal.split()) - {"-"} <= set(page.split())


def test_the_page_has_the_provenance_and_the_standards_values():
    record, page = stored("assess").to_dict()["provenance"], Page(annex_b())
    for fact in (record["input_sha256"], f"NumPy {record['numpy']}", "gumbel_max", "seed=0"):
        assert fact in page.text
    assert page.texts[-20:-16] == ["10", "10.319", "9", "9.639"]


def test_equal_documents_give_equal_pages_in_any_thread():
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(lambda _: stored("assess").to_html(), range(2))) == {annex_b()}


def test_renumbered_ids_still_name_what_they_did():
    for image in Page(annex_b()).images:
        ids = [node.get("id") for node in ElementTree.parse(image).iter() if node.get("id")]
        used = re.findall(r'(?:href="|url\()#([^")]+)', image.getvalue().decode())
        assert used
        assert set(used) <= set(ids)
        assert len(ids) == len(set(ids))


@pytest.mark.parametrize(
    "line",
    [
        "assess annex_b.csv --limit 0.02Ohm --estimator rank --seed 7",
        "assess --tested 30 --failed 1 --reliability 90%",
        "life simulated_lives.csv --time 1000h --bounds wald",
        "degradation drift.csv --limit 9 --path linear --bounds wald",
        "rate made_up_parts.csv --profile 40=80% --profile 85=20%",
        "plan dry-heat --use 65 --life 10y --test 105",
        "plan connectors annex_b.csv --limit 12",
        "plan levels --low 120 --high 158",
        "plan protocol --plating tin --use 65 --life 10y",
    ],
)
def test_the_call_on_the_page_repeats_the_result(folder, monkeypatch, line):
    monkeypatch.setattr("pinlife.report.render.figures.uri_of", lambda _: "data:,")  # for speed
    drift("drift.csv", "", groups=1)
    found = run(*line.split(), "--json", "--report", "out.html")
    texts = Page((folder / "out.html").read_text("utf-8")).texts
    [call] = [text for text in texts if text.startswith("import pinlife")]
    exec(call, names := {})
    assert names["result"].to_dict() == json.loads(found.stdout)


def test_the_page_lists_the_share_of_every_part(tmp_path):
    texts = Page(pinlife.rate(parts(tmp_path / "parts.csv", "")).to_html()).texts
    assert texts[-3:] == ["J0", "1", f"{100 / 53:.1f} %"]  # 1 + 4 + 9 + 4 + 10 + 18 + 7


def test_the_shortest_lives_of_every_level_are_listed():
    document = stored("degradation").to_dict()
    first = document["pseudo_lives"][0]
    del document["groups"]["spring"], document["steps"][1]  # so that one group has all the room
    document["pseudo_lives"] = [
        first | {"contact": f"{heat}-{i}", "temperature": heat, "life": (1 + i) * 1e6 / heat**3}
        for heat in (150, 50)
        for i in reversed(range(80))
    ]
    [section] = appendix.sections(document)
    lead, table = section.blocks
    assert "of 160 lives" in lead
    assert [row[0] for row in table.rows] == [f"{t}-{i}" for t in (50, 150) for i in range(50)]


def test_the_worst_come_first_where_low_values_fail():
    result = pinlife.assess([9.7, 9.1, 11, 10.2], limit=1, fails="below")
    assert Page(result.to_html()).texts[-7::2] == ["9.1", "9.7", "10.2", "11"]


def test_a_large_input_gives_a_small_page():
    index = np.arange(60_000)
    values = np.random.default_rng(0).gumbel(5, 1, index.size)
    columns = {"connector": index // 30, "position": index % 30, "value": values}
    html = pinlife.assess(columns, limit=30, bounds="wald").to_html()
    assert len(html) < 600_000
    assert "The 100 worst, of 2,000 connectors." in html


def test_a_notebook_gets_a_fragment_whose_styles_stay_inside(tmp_path):
    html = pinlife.assess(readings(tmp_path / "r.csv", "", 1), limit=50)._repr_html_().strip()
    assert html.startswith("<div")
    assert "<table" in html
    style = html.partition("<style>")[2].partition("</style>")[0]
    selectors = re.split(r"\{[^}]*\}|,", style)
    assert all(one.strip().startswith(".pinlife") for one in selectors if one.strip())


@pytest.mark.parametrize("damage", [7, [{"group": None}], [None]])
def test_damaged_data_for_plots_get_a_message(folder, damage):
    document = json.loads((SAVED / "assess.json").read_bytes()) | {"data": damage}
    found = run("report", "-", "-o", "out.html", input=json.dumps(document))
    assert (found.exit_code, found.stderr.count("\n")) == (2, 1)
    assert not (folder / "out.html").exists()
