"""The command line: options in, one call of an analysis, output out. Its modules are private."""

import atexit
import gc
import warnings
from importlib import import_module
from typing import Any

import click

from pinlife._errors import PinlifeWarning
from pinlife._version import __version__
from pinlife.analyses.catalogue import ANALYSES
from pinlife.cli import exit_status, output
from pinlife.cli.analysis import AnalysisCommand

# The commands that are no analysis. Each is a module here with a `command`.
_OTHERS = ("run", "report", "example", "serve", "plugins")
# Analyses such as "plan levels" are gathered under their first word.
_GROUPS = {"plan": "Plan a test: its heat, size, levels and sequence."}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*dict.fromkeys(name.split()[0] for name in ANALYSES), *_OTHERS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _OTHERS:
            command: click.Command = import_module(f"{__name__}.{cmd_name}").command
            return command
        found = [
            AnalysisCommand(one) for one in ANALYSES.values() if one.name.split()[0] == cmd_name
        ]
        if cmd_name in _GROUPS:
            return click.Group(cmd_name, found, help=_GROUPS[cmd_name])
        return found[0] if found else None

    def main(self, *arguments: Any, **keywords: Any) -> Any:
        if not arguments and keywords.get("args") is None:  # the process is this command's own
            # Imports make many objects and no garbage. Searching them takes a tenth of a short run.
            gc.set_threshold(100_000)
            atexit.register(gc.freeze)
        # On Windows, Click would read "lot[1].csv" as a pattern, and open "lot1.csv" instead.
        return super().main(*arguments, **{"windows_expand_args": False, **keywords})

    def make_context(self, *arguments: Any, **keywords: Any) -> click.Context:
        with exit_status.on_failure():  # --help and --version print from here
            return super().make_context(*arguments, **keywords)

    def invoke(self, ctx: click.Context) -> Any:
        with exit_status.on_failure(), warnings.catch_warnings():
            warnings.simplefilter("default", PinlifeWarning)
            # NumPy issues a few outside its error state. Appended, so that -W still decides.
            warnings.simplefilter("ignore", RuntimeWarning, append=True)
            warnings.showwarning = lambda message, *_, **__: output.complain("Warning", message)
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pinlife")
def main() -> None:
    """Reliability of electrical connectors, with confidence bounds that hold.

    To start: pinlife example
    """
