"""The page in Chromium. It is mounted under a prefix, as behind a company's login."""

import base64
import json

import pytest
from fastapi import FastAPI
from PIL import Image

from page_driver import PageDriver
from pinlife.analyses.catalogue import ANALYSES
from pinlife.web import create_app
from web_cases import ANNEX_B, DOUBTFUL, serving


@pytest.fixture(scope="module")
def address():
    portal = FastAPI()
    portal.mount("/pinlife", create_app())
    with serving(portal) as client:
        yield f"{client.base_url}/pinlife"


@pytest.fixture
def page(browser, address, tmp_path):
    for name, content in (ANNEX_B, DOUBTFUL):
        (tmp_path / name).write_bytes(content)
    page = PageDriver(browser, address, tmp_path)
    yield page
    assert page.events("Runtime.exceptionThrown") == []
    asked = [event["request"]["url"] for event in page.events("Network.requestWillBeSent")]
    assert [url for url in asked if not url.startswith((address, "data:", "blob:"))] == []


def roles(page):
    return page.value("[...document.querySelectorAll('thead select')].map(one => one.value)")


def test_from_the_drop_to_the_pdf_by_keyboard_at_a_phones_width(page, tmp_path):
    page.resize(360, 740)
    page.drop(tmp_path / "annex_b.csv")
    page.wait_for("#tables")
    assert roles(page) == ["connector", "value"]
    page.type("#option-limit", "40mOhm")
    page.press("Enter")
    page.wait_for("#report")
    assert page.get("#answer", "className") == "card met"

    page.type("#option-limit", "20mOhm")  # MET must not stand beside the stricter limit
    assert page.get("#answer", "hidden")
    assert page.get("#report", "hidden")
    page.press("Enter")
    page.wait_for("#report")
    assert page.get("#answer", "className") == "card not_shown"
    assert "20 mΩ" in page.get("#statement")
    assert page.get("#command") == "pinlife assess annex_b.csv --limit 20mOhm"
    assert "30.8" in page.get("iframe", "contentDocument.body.innerText")
    assert page.get("iframe", "contentDocument.images[0].naturalWidth") > 0
    assert page.get("html", "scrollWidth") <= 360
    assert json.loads(page.download("json"))["verdict"] == "not_shown"
    assert b"30.8" in page.download("html")
    assert page.download("xlsx").startswith(b"PK")
    assert page.download("pdf").startswith(b"%PDF-")


def test_a_question_is_answered_and_holds_for_that_file_alone(page, tmp_path):
    page.choose("#analysis", "life")
    page.drop(tmp_path / "lives.csv")
    page.wait_for("#choices button")
    assert "censor" in page.get("th.asked", "lastChild.textContent")
    page.tab_to("#choices button:nth-child(2)")
    page.press("Enter")
    page.wait("document.querySelector('#problem').hidden")
    assert page.get("#option-columns", "value") == "censored=censor"
    assert roles(page) == ["time", "censored"]

    page.choose("#role-0-1", "ignored")
    page.wait_for("#tables")
    assert [page.get(f"#option-{name}", "value") for name in ("columns", "ignore")] == [
        "",
        "censor",
    ]

    (other := tmp_path / "other.csv").write_bytes(DOUBTFUL[1])
    page.drop(other)
    page.wait_for("#choices button")


def test_a_role_adds_to_several_columns_of_readings_and_text_stays_text(page, tmp_path):
    rows = "".join(f"<i>{n}</i>,{2 + n / 7:.2f},{3 - n / 9:.2f},{40 + n * n}\n" for n in range(6))
    (wide := tmp_path / "wide.csv").write_text(f'connector,pin 1,pin 2,"<b>pin, 3</b>"\n{rows}')
    page.drop(wide)
    page.wait_for("#tables")
    page.choose("#role-0-3", "ignored")
    page.wait_for("#tables")
    assert roles(page) == ["connector", "value", "value", "ignored"]
    page.choose("#role-0-3", "value")
    page.wait_for("#tables")
    assert roles(page) == ["connector", "value", "value", "value"]
    assert page.get("#tables", "querySelectorAll('i, b').length") == 0


def test_the_title_block_takes_lines_and_a_logo(page, tmp_path):
    Image.new("RGB", (37, 20), "navy").save(logo := tmp_path / "logo.png")
    page.drop(tmp_path / "annex_b.csv")
    page.wait_for("#tables")
    page.tab_to("details:has(#logo) summary")
    page.press("Enter")
    page.pick("#logo", logo)
    page.type("#option-info", "Part=连接器 12345")
    page.press("Enter")
    page.wait_for("#report")
    assert "连接器 12345" in page.get("iframe", "contentDocument.body.innerText")
    assert page.get("iframe", "contentDocument.images[0].naturalWidth") == 37
    stored = json.loads(page.download("json"))
    assert stored["info"] == {"Part": "连接器 12345"}
    assert base64.b64decode(stored["logo"]) == logo.read_bytes()


def test_a_long_job_shows_progress_and_is_cancelled(page, endless):
    page.choose("#analysis", "life")
    page.tab_to("#open-example")
    page.press("Enter")
    page.wait("document.querySelector('#progress').value === 0.25")
    page.tab_to("#cancel")
    page.press("Enter")
    assert endless.ended.wait(60)
    assert page.get("#status") == "Cancelled."
    assert page.get("#answer", "hidden")


def test_every_form_has_a_label_for_each_field(page):
    for name in ANALYSES:
        page.choose("#analysis", name)
        fields = "[...document.querySelectorAll('input, select')]"
        assert (
            page.value(f"{fields}.filter(one => !one.labels.length && !one.ariaLabel).length") == 0
        )
        assert page.get("#fields-main", "children.length") > 0
