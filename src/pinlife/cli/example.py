"""``pinlife example``."""

from pathlib import Path

import click

from pinlife.cli import output
from pinlife.examples import EXAMPLES, copy


@click.command(
    "example",
    short_help="Copy example files here, and print a command to try.",
    epilog="\n\n".join(f"{name}: {one.summary}" for name, one in EXAMPLES.items()),
)
@click.argument("name", default="assess")
def command(name: str) -> None:
    """Copy the files of an example into this folder, and print the command to try."""
    example = copy(name, Path())
    output.say(f"Wrote {', '.join(example.files)}.")
    output.say(example.summary)
    output.say("Try:")
    output.say(f"  {example.command}")
