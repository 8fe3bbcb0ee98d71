"""Everything that the commands print or write. The imports are late, so that --help is quick."""

import errno
import os
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from pinlife._wording import printable
from pinlife.cli import console

if TYPE_CHECKING:
    from pinlife.report.outline import Outline
    from pinlife.results.result import Result

_status_lock = threading.Lock()
_status_width = 0


@dataclass(frozen=True)
class Delivery:
    """What the options ask to be done with a result."""

    as_json: bool = False
    full: bool = False
    gate: bool = False
    report: Sequence[str] = ()
    plot: str | None = None
    logo: str | None = None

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
        if self.logo is not None:
            from pinlife.document.title_block import titled

            titled({}, logo=self.logo)
            inputs = [*inputs, self.logo]
        paths = [("--report", path) for path in self.report]
        others = {"--plot": self.plot, **(outputs or {})}
        named = paths + [(flag, path) for flag, path in others.items() if path is not None]
        if not named:
            return
        from pinlife.report.render import figures
        from pinlife.results import output_files

        output_files.keep_apart(
            [(flag, output_files.destination(to, flag, inputs)) for flag, to in named]
        )
        if self.plot is not None:
            figures.format_of(self.plot)

    def write(self, result: "Result") -> None:
        """Write the reports and the plots, all or none."""
        if not self.report and self.plot is None:
            return
        from pinlife.report.render import figures, host_settings
        from pinlife.results import output_files, report_files

        host_settings.import_matplotlib(read_rc_files=False)
        document, contents = result._document, {}
        if self.plot is not None:
            path = output_files.destination_of(document, self.plot, "--plot")
            contents[path] = figures.file_of(document, figures.format_of(self.plot))
        for name in self.report:
            path = output_files.destination_of(document, name, "--report")
            contents[path] = report_files.writer_for(name)(document)
        output_files.write_all(contents)

    def deliver(self, analyse: Callable[[], "Result"]) -> None:
        """Analyse, write and print; with `gate`, then exit with 1 unless the verdict is ``met``.

        No file is written, the analysis's own included, until all that is to be put out is made.
        """
        from pinlife.results import output_files

        with output_files.together():
            result = analyse()._titled(logo=self.logo)
            text = self._text(result)
            self.write(result)
        _print(text)
        if self.gate and result.verdict != "met":
            click.get_current_context().exit(1)

    def _text(self, result: "Result") -> str:
        from pinlife.report import outline_of
        from pinlife.report.outlines.summary import summary_of
        from pinlife.report.render import screen

        if self.as_json:
            return result.to_json()
        if self.full:
            return _rendered(outline_of(result._document))
        hint = screen.WRITTEN_HINT if self.report else screen.COMMAND_HINT
        return screen.render(summary_of(result._document), hint, **_terminal())


def show(outline: "Outline") -> None:
    """Print an outline. Click takes the colours out when the output is no terminal."""
    _print(_rendered(outline))


def _rendered(outline: "Outline") -> str:
    from pinlife.report.render import text

    return text.render(outline, **_terminal())


def _terminal() -> dict[str, Any]:
    colour = not os.environ.get("NO_COLOR") and console.accepts_colour()
    return {"encoding": _encoding(sys.stdout), "colour": colour}


def _print(text: str) -> None:
    if sys.stdout is None:  # Click would drop the text in silence
        raise OSError(errno.EBADF, "standard output is closed")
    click.echo(text)


def say(line: str) -> None:
    """Print one line, unwrapped, so that it can be copied."""
    _print(printable(line, _encoding(sys.stdout)))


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
