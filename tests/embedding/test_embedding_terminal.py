"""``--jobs``, and progress on a terminal."""

import io
import itertools
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from pinlife.cli import main, output, work
from pinlife.examples import EXAMPLES, copy

COMMANDS = {
    "assess": f"{EXAMPLES['assess'].command} --bounds calibrated",
    "life": f"{EXAMPLES['life'].command} --distribution weibull",
    "degradation": f"{EXAMPLES['degradation'].command} --bounds likelihood",
    "plan": "pinlife plan connectors --parameter location=5 --parameter scale=1 --limit 25",
}


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        """The lines as they look once each carriage return has been obeyed."""
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


@pytest.fixture
def clock(monkeypatch):
    """Each look at the clock finds it 0.4 s later."""
    ticks = itertools.count(0, 0.4)
    monkeypatch.setattr(work, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    monkeypatch.setenv("TERM", "xterm")


@pytest.mark.parametrize("name", COMMANDS)
def test_jobs_change_nothing_and_a_pipe_gets_no_progress(name, clock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if name in EXAMPLES:
        copy(name, tmp_path)
    words = [*COMMANDS[name].split()[1:], "--json"]
    one, three = (CliRunner().invoke(main, words + jobs) for jobs in ([], ["--jobs", "3"]))
    assert (three.exit_code, three.stderr, three.stdout) == (0, "", one.stdout)


@pytest.mark.parametrize("jobs", ["0", "-1", "1.5", "many"])
def test_bad_jobs(jobs):
    done = CliRunner().invoke(main, ["assess", "--tested", "30", "--failed", "0", "--jobs", jobs])
    assert done.exit_code == 2
    assert "--jobs" in done.stderr


def test_jobs_are_threads():
    with work.running("3") as three, work.running(None) as one:
        assert (three["executor"]._max_workers, one.get("executor")) == (3, None)


@pytest.mark.parametrize("interrupted", [False, True])
def test_progress_waits_a_second_and_is_erased(interrupted, clock, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with suppress(KeyboardInterrupt), work.running(None) as running:
        running["progress"](1, 4)
        running["progress"](2, 4)
        assert terminal.getvalue() == ""
        running["progress"](3, 4)
        assert terminal.screen() == ["Working [###############-----] 3/4, 1 s"]
        output.complain("Warning", "Mind.")
        running["progress"](4, 4)
        if interrupted:
            raise KeyboardInterrupt
    assert terminal.screen() == ["Warning: Mind.", ""]
    assert capsys.readouterr().out == ""
