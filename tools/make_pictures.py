"""Draws the pictures of the manual from the examples: `make pictures`, or `ARGS=NAME` for one.

The pictures of the page need Chromium, and that of the PDF needs Poppler's pdftoppm.
"""

import io
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from click.testing import CliRunner
from PIL import Image

import pinlife
from pinlife import cli, examples
from pinlife.web import create_app

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))  # the browser tests' driver works the page here too

from chromium_pipe import Chromium  # noqa: E402
from page_driver import PageDriver  # noqa: E402
from web_cases import DOUBTFUL, serving  # noqa: E402

WORKBOOK = "simulated_qualification.xlsx"
TITLE_BLOCK = '--info Part=12345 --info "Customer=Example Motors"'


def example(name: str, more: str = "") -> str:
    return f"{examples.EXAMPLES[name].command.removeprefix('pinlife ')} {more}"


# Each picture's command, which is the one on its page, and the plot of that result. None is all.
PLOTS = {
    "annex_b": (example("assess"), None),
    "assess": (example("assess"), "probability"),
    "claim": (
        "assess simulated_groups.csv --limit power=2mOhm --limit signal=15mOhm",
        "tail:power",
    ),
    "groups": (example("suppliers"), None),
    "life": (example("life"), "probability"),
    "empirical": (example("life"), "nonparametric"),
    "remaining-life": (
        "life simulated_lives.csv --age 2000h --time 300h --reliability 90%",
        "hazard",
    ),
    "failure-modes": (example("modes"), "modes"),
    "field": (example("field"), "nonparametric"),
    "acceleration": (example("accelerated"), "arrhenius"),
    "several-stresses": (example("stresses"), "stress-current"),
    "degradation": (example("degradation"), "paths:slotted"),
    "steps": (example("steps", "--time 10y --reliability 90%"), "paths"),
    "processes": (example("wiener", "--time 1500h --reliability 90%"), "paths"),
    "destructive": (example("destructive"), "paths"),
    "failure-rates": (example("rate"), "contributors"),
    "dry-heat": ("plan dry-heat --use 65 --life 10y --test 105", "dry_heat"),
    "demonstration": ("plan demonstration --reliability 95% --confidence 90%", "passing"),
    "accelerated-plan": (
        "plan accelerated --use 65 --highest 150 --units 60 --duration 2000h --parameter beta=2 "
        "--parameter eta=500h --at 150 --constant activation_energy=0.7",
        "allocation",
    ),
}
FIRST_PAGES = {
    "report": example("qualification", TITLE_BLOCK),
    "study": example("study"),
}


def run(command: str) -> str:
    done = CliRunner().invoke(cli.main, shlex.split(command))
    if done.exit_code:
        raise SystemExit(f"pinlife {command}\n{done.output}")
    return done.stdout


def save(name: str, png: bytes) -> None:
    """With a palette, which takes a third of the space."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)
    print(name, flush=True)


def draw_plot(name: str) -> None:
    command, plot = PLOTS[name]
    result = pinlife.load_result(json.loads(run(f"{command} --json")))
    result.plot(plot).savefig(png := io.BytesIO(), format="png", dpi=100)
    save(name, png.getvalue())


def draw_first_page(name: str) -> None:
    run(f"{FIRST_PAGES[name]} --report {name}.pdf")
    to_png = ["pdftoppm", "-png", "-r", "90", "-singlefile", f"{name}.pdf"]
    save(name, subprocess.check_output(to_png))


def photograph_the_page() -> None:
    folder = Path.cwd()
    browser = Chromium(shutil.which("chromium") or "google-chrome", folder / "profile")
    try:
        with serving(create_app()) as client:

            def dropped(file: str, analysis: str, shown: str) -> PageDriver:
                page = PageDriver(browser, str(client.base_url), folder)
                page.choose("#analysis", analysis)
                page.drop(folder / file)
                page.wait_for(shown)
                return page

            def analyse(page: PageDriver, limit: str) -> None:
                page.type("#option-limit", limit)
                page.press("Enter")
                page.wait_for("#report")
                page.value("scrollTo(0, 0)")

            analyse(page := dropped("annex_b.csv", "assess", "#tables"), "20mOhm")
            save("serve-answer", page.screenshot())

            page = dropped(WORKBOOK, "assess", "#tables")
            save("tutorial-read", page.screenshot())
            analyse(page, "10mOhm")
            save("tutorial-answer", page.screenshot())

            (folder / DOUBTFUL[0]).write_bytes(DOUBTFUL[1])
            page = dropped(DOUBTFUL[0], "life", "#choices button")
            page.resize(1280, 640)
            save("serve-question", page.screenshot())
    finally:
        browser.close()


def main(names: list[str]) -> None:
    known = [*PLOTS, *FIRST_PAGES, "page"]
    if unknown := set(names) - set(known):
        raise SystemExit(f"No picture {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        for name in examples.EXAMPLES:
            examples.copy(name, Path())
        for name in names or known:
            if name in PLOTS:
                draw_plot(name)
            elif name in FIRST_PAGES:
                draw_first_page(name)
            else:
                photograph_the_page()


if __name__ == "__main__":
    main(sys.argv[1:])
