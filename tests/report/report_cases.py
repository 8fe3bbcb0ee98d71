"""Stored results, made-up data under awkward names, and a page as its reader gets it."""

import base64
import csv
import io
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import pinlife
from pinlife.cli import main

SAVED = Path(__file__).parents[1] / "data" / "results"
STORED = sorted(path.stem for path in SAVED.glob("*.json"))

MARKUP = "<img src=x>&amp {{7*7}}[bold]$\\q$"  # of HTML, Jinja, Rich and Matplotlib
AWKWARD = f"\x1b[31m\u202e{MARKUP}"  # after an escape code and a bidi control


def stored(name):
    return pinlife.load_result(SAVED / f"{name}.json")


def run(*words, **keywords):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, **keywords)


def save(path, header, rows):
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def readings(path, name, groups=2):
    """Simulated: 6 connectors, 3 positions a group, 2 stages. `name` is in every label."""
    rng = np.random.default_rng(1)
    rows = [
        [f"{name}C{c}", f"{name}G{g}", f"{name}P{p}", name + stage, 5 + n * (c + p + rng.gumbel(3))]
        for c in range(6)
        for g in range(groups)
        for p in range(3)
        for n, stage in enumerate(("before", "after"))
    ]
    return save(path, ["connector", "group", "position", "stage", "value (mOhm)"], rows)


def drift(path, name, groups=2):
    """Simulated: straight paths of 6 connectors at one temperature."""
    rng = np.random.default_rng(2)
    rows = [
        [f"{name}C{c}", f"{name}G{g}", f"{name}P{p}", 120, hours, 2 + slope * hours]
        for c in range(6)
        for g in range(groups)
        for p, slope in enumerate(rng.lognormal(-5, 0.3, 2))
        for hours in (0, 100, 200, 400)
    ]
    header = ["connector", "group", "position", "temperature", "time (h)", "value (mOhm)"]
    return save(path, header, rows)


def parts(path, name, count=7):
    rows = [[f"{name}J{i}", "connector", 1 + i % 3, 1 + i] for i in range(count)]
    return save(path, ["part", "kind", "quantity", "reference_rate"], rows)


class Page(HTMLParser):
    """The tags, the pieces of visible text, and the content of the images."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.images = [], [], []
        self.feed(html)
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag == "img":
            self.images.append(io.BytesIO(base64.b64decode(dict(attrs)["src"].split(",")[1])))

    def handle_data(self, data):
        if data.strip() and self.lasttag not in ("style", "title"):
            self.texts.append(data.strip())
