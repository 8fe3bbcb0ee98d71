"""The command line: options in, one call of an analysis, output out. Its modules are private."""

import warnings
from importlib import import_module
from typing import Any

import click

from pinlife._errors import PinlifeError, PinlifeWarning, with_flags
from pinlife._version import __version__
from pinlife._wording import printable
from pinlife.cli import output

# Each is a module here with a `command`, which imports its analysis only when it runs.
_COMMANDS = ("assess", "life", "degradation", "rate", "plan", "run", "report", "example", "plugins")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("default", PinlifeWarning)
            warnings.showwarning = lambda message, *_, **__: output.complain("Warning", message)
            try:
                return super().invoke(ctx)
            except PinlifeError as error:
                output.complain("Error", with_flags(error))
                ctx.exit(2)
            except click.UsageError as error:  # it may quote a file's name
                lines = error.format_message().split("\n")
                if (shown := list(map(printable, lines))) == lines:
                    raise
                raise click.UsageError("\n".join(shown), error.ctx) from None
            except KeyboardInterrupt:
                ctx.exit(130)  # Click's own status for this, 1, would read as a failed gate


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pinlife")
def main() -> None:
    """Reliability of electrical connectors, with confidence bounds that hold.

    To start: pinlife example
    """
