"""The README and the pages of docs/, followed as a new user would."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def runnable(page):
    return [block for block in BLOCK.findall(text_of(page)) if block[0] in ("sh", "python")]


@pytest.mark.parametrize("page", [p for p in PAGES if runnable(p)], ids=lambda page: page.name)
def test_every_block_runs_in_order_in_an_empty_folder(page, tmp_path, one_screen):
    steps = [
        code
        if kind == "python"
        else f"__import__('subprocess').check_call(['sh', '-ec', {code!r}])"
        for kind, code in runnable(page)
    ]
    (tmp_path / "follow.py").write_text("\n".join(steps), encoding="utf-8")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "follow.py"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "MPLBACKEND": "Agg", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr

    # A ```console block shows what the blocks before it printed.
    printed = {" ".join(line.split()) for line in done.stdout.splitlines()}
    for kind, shown in BLOCK.findall(text_of(page)):
        if kind == "console":
            assert {" ".join(line.split()) for line in shown.splitlines()} - {"", "..."} <= printed


@each_page
def test_links_and_make_targets_exist(page):
    prose = BLOCK.sub("", text_of(page))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    targets = re.findall(r"^([\w-]+):", text_of(ROOT / "Makefile"), re.MULTILINE)
    assert set(re.findall(r"(?:`|^)make ([\w-]+)(?=`|  | ARGS)", text_of(page), re.M)) <= set(
        targets
    )


def test_the_readme_links_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", text_of(PAGES[0]))) == {p.name for p in PAGES[1:]}


def test_the_readme_has_the_coverage_that_was_measured():
    def cells(page, row, after):
        line = re.search(rf"^\| {re.escape(row)} \|(.*)", text_of(page).partition(after)[2], re.M)
        return [cell.split()[0] if cell.strip() else "" for cell in line[1].split("|")]

    readme, coverage = PAGES[0], ROOT / "docs" / "coverage.md"
    for shown, measured in [
        ("10 connectors of 8 lognormal contacts, σ 0.5", "lognormal, σ 0.5 | 10 × 8"),
        ("the same, σ 0.8", "lognormal, σ 0.8 | 10 × 8"),
    ]:
        gumbel, _, _, claim, *_ = cells(coverage, measured, "<!-- tail -->")
        assert cells(readme, shown, "## Bounds")[:2] == [claim, gumbel]
    for shown, measured in [
        ("10 Weibull lives, all failed", "weibull, 10, complete"),
        (
            "20 Weibull lives, stopped at a time, about 5 failed",
            "weibull, 20, stopped at a time, 5 failures expected",
        ),
    ]:
        claim = cells(coverage, measured, "<!-- life claim -->")[1]
        _, _, wald, r, surpyval, _, lifelines, _ = cells(coverage, measured, "<!-- methods -->")
        assert cells(readme, shown, "## Bounds")[:5] == [claim, wald, r, surpyval, lifelines]


def test_the_architecture_page_matches_the_tree():
    named = set(re.findall(r"`([\w./-]+)`", text_of(ROOT / "docs" / "architecture.md")))
    package = ROOT / "src" / "pinlife"
    rows = {f"{p.parent.name}/" for p in package.glob("*/__init__.py")}
    folders = {p.parent.name for p in package.glob("*/*/__init__.py") if p.parent.name[0] != "_"}
    assert rows - {"examples/"} | folders | {p.name for p in ROOT.glob("ext/*.c")} <= named
    paths = [name for name in named if "/" in name and not re.search("NAME|^build/", name)]
    assert [name for name in paths if not any((at / name).exists() for at in (ROOT, package))] == []
    in_ext = [name for name in named if re.fullmatch(r"\w+\.(c|h|pxi)", name)]
    assert [name for name in in_ext if not (ROOT / "ext" / name).exists()] == []
