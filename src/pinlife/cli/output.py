"""Everything that the commands print."""

import os
import sys
import threading
from typing import TYPE_CHECKING

import click

from pinlife.report import outline_of, text
from pinlife.report.outline import Outline

if TYPE_CHECKING:
    from pinlife.analyses.result import Result

_status_lock = threading.Lock()
_status_width = 0


def show_result(result: "Result", *, as_json: bool, gate: bool) -> None:
    """Print a result; with `gate`, exit with status 1 unless its verdict is ``met``."""
    document = result.to_dict()
    if as_json:
        click.echo(result.to_json())
    else:
        show(outline_of(document))
    if gate and document.get("verdict") != "met":
        click.get_current_context().exit(1)


def show(outline: Outline) -> None:
    """Print an outline. Click takes the colours out when the output is no terminal."""
    colour = not os.environ.get("NO_COLOR")
    click.echo(text.render(outline, encoding=_encoding(sys.stdout), colour=colour))


def say(line: str) -> None:
    """Print one line, unwrapped, so that it can be copied."""
    click.echo(text.printable(line, _encoding(sys.stdout)))


def complain(kind: str, message: object) -> None:
    """Print a message on standard error."""
    status("")
    for line in f"{kind}: {message}".split("\n"):
        click.echo(text.printable(line, _encoding(sys.stderr)), err=True)


def status(line: str) -> None:
    """Write over the passing line on standard error. An empty line erases it."""
    global _status_width
    with _status_lock:
        if line or _status_width:
            click.echo(f"\r{line:<{_status_width}}\r", err=True, nl=False)
        _status_width = len(line)


def _encoding(stream: object) -> str:
    return getattr(stream, "encoding", None) or "ascii"
