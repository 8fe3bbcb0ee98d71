"""The zip as a user gets it: unpacked, and started from a terminal and by a double click.

These tests run on the Python that built it, whose own pinlife gives the figures to compare with.
"""

import json
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import urllib.parse
import urllib.request
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from pinlife.examples import EXAMPLES
from tools.windows.computer import computer
from tools.windows.places import NAME, PROJECT, ROOT, WORK, ZIP, emptied, install_wheels

ANNEX_B = ["assess", "annex_b.csv", "--limit", "20mOhm"]
BOUND = approx(30.82, abs=0.005)
JOBS = {
    **{name: EXAMPLES[name].command for name in ("life", "degradation", "rate", "study")},
    "plan": "pinlife plan demonstration --reliability 95% --confidence 90% --failures 1",
}


@pytest.fixture(scope="module")
def windows():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "Prüflabor 实验室")
        with zipfile.ZipFile(ZIP) as archive:
            archive.extractall(folder)
        with computer(folder / NAME, emptied(folder / "my tests"), Path(scratch, "wine")) as found:
            assert found.pinlife("example")[0] == 0
            yield found


def printed_by(outcome, status=0):
    assert outcome[0] == status, outcome[1]
    return outcome[1]


def leaves(value, place=""):
    if not isinstance(value, dict | list):
        yield place, value
        return
    for key, one in value.items() if isinstance(value, dict) else enumerate(value):
        if key != "provenance":
            yield from leaves(one, f"{place}/{key}")


def test_it_holds_its_licences_and_nothing_of_wine_or_of_this_computer():
    with zipfile.ZipFile(ZIP) as archive:
        names = [name.removeprefix(f"{NAME}/") for name in archive.namelist()]
        own = [name for name in archive.namelist() if "/site-packages/pinlife" in name]
        assert not [name for name in own if str(ROOT).encode() in archive.read(name)]
    licensed = {name.split("/")[1] for name in names if name.startswith("licences/")}
    assert {"INDEX.txt", "pinlife", "python", "numpy", "scipy", "vc14_runtime"} <= licensed
    assert not [name for name in names if re.search(r"bcryptprimitives|ucrtbase|\.so$", name)]


def test_no_dependency_is_missing(windows):
    assert "No broken requirements" in printed_by(windows.python("-m", "pip", "check"))


def test_the_standards_example(windows):
    assert "30.82 mOhm" in printed_by(windows.pinlife(*ANNEX_B))  # a pipe's code page has no Ω


@pytest.mark.parametrize(("limit", "status"), [("40mΩ", 0), ("20mΩ", 1), ("none", 2)])
def test_the_command_hands_on_the_exit_status(windows, limit, status):
    printed_by(windows.pinlife("assess", "annex_b.csv", "--limit", limit, "--gate"), status)


def test_a_files_name_is_taken_as_typed(windows):
    shutil.copy(windows.documents / "annex_b.csv", windows.documents / "Los ü 批[1].csv")
    (windows.documents / "Los ü 批1.csv").write_text("change\n1\n2\n3\n5\n")
    printed = printed_by(windows.pinlife("assess", "Los ü 批[1].csv", "--limit", "20", "--json"))
    assert json.loads(printed)["quantile"]["bound"] == BOUND


def test_no_other_python_gets_in(windows):
    trap = emptied(windows.documents.parent / "another Python")
    (trap / "click.py").write_text("raise SystemExit(9)")
    variables = {"PYTHONPATH": windows.path(trap), "PYTHONHOME": windows.path(trap)}
    printed_by(windows.pinlife("--version", **variables))


@pytest.mark.parametrize("job", JOBS)
def test_a_job_gives_what_it_gives_here(windows, job):
    if job in EXAMPLES:
        printed_by(windows.pinlife("example", job))
    # Not through pinlife.cmd: Wine's cmd drops what stands between two percent signs.
    words = ["-m", *shlex.split(JOBS[job]), "--json"]
    here = subprocess.check_output([sys.executable, *words], cwd=windows.documents)
    there = dict(leaves(json.loads(printed_by(windows.python(*words)))))
    assert there == {
        place: approx(value, rel=1e-6) if isinstance(value, float) else value
        for place, value in leaves(json.loads(here))
    }


def report(windows, ending):
    path = windows.documents / f"Bericht für 客户.{ending}"
    path.write_text("an older report")
    printed_by(windows.pinlife(*ANNEX_B, "--info", "Customer=Müller 连接器", "--report", path.name))
    assert not list(windows.documents.glob(".pinlife-*"))
    return path


def test_the_html_report(windows):
    page = report(windows, "html").read_text(encoding="utf-8")
    assert [text for text in ("30.82", "mΩ", "Müller 连接器", "<img") if text not in page] == []


def test_the_pdf(windows):
    from pypdf import PdfReader

    first_page = PdfReader(report(windows, "pdf")).pages[0].extract_text()
    assert [text for text in ("30.82", "NOT SHOWN", "Müller") if text not in first_page] == []


def test_the_workbook(windows):
    from python_calamine import CalamineWorkbook

    with CalamineWorkbook.from_path(report(windows, "xlsx")) as book:
        sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    cells = [cell for sheet in sheets for row in sheet for cell in row]
    assert "Müller 连接器" in cells
    assert BOUND in cells


def test_a_labs_workbook_is_read(windows):
    import xlsxwriter

    with xlsxwriter.Workbook(windows.documents / "lab.xlsx") as book:
        sheet = book.add_worksheet()
        lines = (windows.documents / "annex_b.csv").read_text(encoding="utf-8").splitlines()
        sheet.write_column(0, 0, ["change (mΩ)", *(float(x.split(",")[1]) for x in lines[1:])])
    printed = printed_by(windows.pinlife("assess", "lab.xlsx", "--limit", "20", "--json"))
    assert json.loads(printed)["quantile"]["bound"] == BOUND


def post(address, file, options):
    body = (
        '--edge\r\nContent-Disposition: form-data; name="options"\r\n\r\n'
        f"{json.dumps(options)}\r\n"
        f'--edge\r\nContent-Disposition: form-data; name="file"; filename="{file.name}"\r\n\r\n'
    ).encode() + file.read_bytes()
    headers = {"Content-Type": "multipart/form-data; boundary=edge"}
    return urllib.request.Request(address, body + b"\r\n--edge--\r\n", headers)


def test_a_double_click_starts_the_page(windows):
    launcher = windows.path(windows.unpacked / "Start pinlife.cmd")
    browser = "cmd /c echo The browser opens %s"
    process = windows.start("cmd", "/c", launcher, BROWSER=browser)
    patience = threading.Timer(300, windows.stop, [process])
    patience.start()
    try:
        printed = ""
        while not (opened := re.search(r"The browser opens (http://127\.0\.0\.1:\d+/)", printed)):
            line = process.stdout.readline()
            assert line, printed
            printed += line.decode("ascii", "replace")
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        with fetch(opened[1]) as page:
            html = page.read().decode()
        scripts = re.findall(r'<script[^>]* src="([^"]+)"', html)
        assert scripts
        for script in scripts:  # Python reads a file's type from the registry
            with fetch(urllib.parse.urljoin(opened[1], script)) as answer:
                assert answer.headers.get_content_type() == "text/javascript"
        question = post(f"{opened[1]}api/assess", windows.documents / "annex_b.csv", {"limit": 20})
        with fetch(question) as answer:
            assert json.load(answer)["quantile"]["bound"] == BOUND
    finally:
        patience.cancel()
        windows.stop(process)


def test_a_port_that_is_taken_is_explained(windows):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        words = ("serve", "--no-browser", "--port", str(taken.getsockname()[1]))
        printed = printed_by(windows.pinlife(*words), 2)
    assert "Give another --port" in printed
    assert "Unknown error" not in printed


def test_the_engine(windows, capsys):
    """The tests that each wheel must pass. They and their tools stay outside the zip's folder."""
    settings = PROJECT["tool"]["cibuildwheel"]
    install_wheels(settings["test-requires"], tools := emptied(WORK / "test-tools"))
    start = "import sys; sys.path.append(sys.argv.pop(1)); import pytest; sys.exit(pytest.main())"
    words = [
        windows.path(tools),
        "-q",
        "-p",
        "no:cacheprovider",
        windows.path(ROOT / "tests/engine"),
    ]
    printed = printed_by(windows.python("-c", start, *words))
    with capsys.disabled():
        print(f"\ntests/engine on the zip's Python: {printed.splitlines()[-1]}")
