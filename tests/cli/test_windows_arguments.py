"""Arguments on Windows: as they are read, and as pinlife suggests them."""

import json
import os
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from pinlife._errors import shell_word
from pinlife.cli import main


def test_a_name_with_brackets_does_not_open_another_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, step in (("lot1.csv", 0.1), ("lot[1].csv", 10)):
        Path(name).write_text("change (mOhm)\n" + "".join(f"{n * step}\n" for n in (3, 4, 6, 9, 5)))
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    for name, verdict in (("lot1.csv", "met"), ("lot[1].csv", "not_met")):
        monkeypatch.setattr(sys, "argv", ["pinlife", "assess", name, "--limit", "20", "--json"])
        main(standalone_mode=False)
        assert json.loads(capsys.readouterr().out)["verdict"] == verdict


@pytest.mark.parametrize("word", ["lot 7's.csv", r"C:\Lab data\lot.csv", "power contacts=8mOhm"])
def test_a_suggested_word_is_in_the_quotes_that_windows_reads(word):
    assert shell_word(word) == f'"{word}"'
    assert shlex.split(shell_word(word)) == [word]
