"""Everything that the commands print or write. The imports are late, so that --help is quick."""

import os
import sys
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from pinlife._wording import printable

if TYPE_CHECKING:
    from pinlife.report.outline import Outline
    from pinlife.results.result import Result

_status_lock = threading.Lock()
_status_width = 0


@dataclass(frozen=True)
class Delivery:
    """What the options ask to be done with a result."""

    as_json: bool = False
    gate: bool = False
    report: str | None = None
    plot: str | None = None

    @classmethod
    def taken_from(cls, keywords: dict[str, Any]) -> "Delivery":
        """Takes its own options out of a command's `keywords`."""
        return cls(**{field.name: keywords.pop(field.name) for field in fields(cls)})

    def check(
        self, inputs: Sequence[object], outputs: Mapping[str, str | None] | None = None
    ) -> None:
        """Refuse, before the work is done, a file that must not or cannot be written.

        `outputs` are the files that the analysis writes itself, by their flags.
        """
        paths = {"--report": self.report, "--plot": self.plot, **(outputs or {})}
        named = {flag: path for flag, path in paths.items() if path is not None}
        if not named:
            return
        from pinlife.report.render import figures
        from pinlife.results import output_files

        output_files.keep_apart(
            {flag: output_files.destination(to, flag, inputs) for flag, to in named.items()}
        )
        if self.plot is not None:
            figures.format_of(self.plot)

    def write(self, result: "Result") -> None:
        """Write the files. All are made first, so that a fault in one leaves none."""
        if self.report is None and self.plot is None:
            return
        from pinlife.report.render import figures
        from pinlife.results import output_files

        document, contents = result._document, {}
        if self.plot is not None:
            path = output_files.destination_of(document, self.plot, "--plot")
            contents[path] = figures.content_of(result.plot(), figures.format_of(self.plot))
        if self.report is not None:
            path = output_files.destination_of(document, self.report, "--report")
            contents[path] = result.to_html().encode()
        for path, content in contents.items():
            output_files.write_whole(path, content)

    def deliver(self, result: "Result") -> None:
        """Write and print; with `gate`, then exit with status 1 unless the verdict is ``met``."""
        from pinlife.report import outline_of

        self.write(result)
        document = result.to_dict()
        if self.as_json:
            click.echo(result.to_json())
        else:
            show(outline_of(document))
        if self.gate and document.get("verdict") != "met":
            click.get_current_context().exit(1)


def show(outline: "Outline") -> None:
    """Print an outline. Click takes the colours out when the output is no terminal."""
    from pinlife.report.render import text

    colour = not os.environ.get("NO_COLOR")
    click.echo(text.render(outline, encoding=_encoding(sys.stdout), colour=colour))


def say(line: str) -> None:
    """Print one line, unwrapped, so that it can be copied."""
    click.echo(printable(line, _encoding(sys.stdout)))


def complain(kind: str, message: object) -> None:
    """Print a message on standard error."""
    status("")
    for line in f"{kind}: {message}".split("\n"):
        click.echo(printable(line, _encoding(sys.stderr)), err=True)


def status(line: str) -> None:
    """Replace the progress line on standard error. An empty line erases it."""
    global _status_width
    with _status_lock:
        if line or _status_width:
            click.echo(f"\r{line:<{_status_width}}\r", err=True, nl=False)
        _status_width = len(line)


def _encoding(stream: object) -> str:
    return getattr(stream, "encoding", None) or "ascii"
