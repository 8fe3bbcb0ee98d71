"""Declared options as Click's parameters. Values stay text: the analysis checks them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click

from pinlife._errors import as_flags
from pinlife.analyses.options.texts import value_of

if TYPE_CHECKING:
    from pinlife.analyses.options.declaration import Option


def parameters(declared: Iterable["Option"]) -> Iterator[click.Parameter]:
    """The argument and the flags of an analysis."""
    for option in declared:
        if option.form == "input":
            yield click.Argument([parameter_name(option)], required=option.required)
        elif option.form != "python" and not option.same_as:
            yield _flag(option)


def parameter_name(option: "Option") -> str:
    """Click shows an argument under its name, so the data are called FILE or PARTS there."""
    return option.metavar.lower() if option.form == "input" else option.name


def jobs() -> click.Option:
    """How many threads work. The value goes to `work.running`."""
    help = "Threads for long work. The numbers stay the same. Default: 1."
    return click.Option(["--jobs"], metavar="N", help=help)


def delivery(*, gate: bool = True, plots: bool = True) -> list[click.Parameter]:
    """What is done with the result: the fields of `output.Delivery`.

    An option that a command cannot serve is hidden, and still parsed, to be refused with a reason.
    """
    gate_help = "Exit with status 1 unless the verdict is 'met'."
    return [
        full(),
        click.Option(["--json", "as_json"], is_flag=True, help="Print the result as JSON."),
        report(),
        logo(),
        plot(hidden=not plots),
        click.Option(["--gate"], is_flag=True, hidden=not gate, help=gate_help),
    ]


def full() -> click.Option:
    """The long text. The variable gives it to scripts that read it, with no change to them."""
    help = "Print everything, and not one screen. PINLIFE_FULL=1 does the same."
    return click.Option(["--full"], is_flag=True, envvar="PINLIFE_FULL", help=help)


def info() -> click.Option:
    """The lines of the title block, for a command that has no declared options."""

    def lines(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
        from pinlife.analyses.options.declaration import INFO  # late, so that --help is quick

        return value_of(INFO, texts)

    help = "A line of the report's title block, as in --info Part=12345."
    return click.Option(["--info"], metavar="NAME=TEXT", multiple=True, callback=lines, help=help)


def logo() -> click.Option:
    """The picture in the title block."""
    return click.Option(["--logo"], metavar="FILE", help="A PNG or JPEG logo for the report.")


def report(*other_names: str) -> click.Option:
    """Where the reports are written."""
    help = "Write the report: .pdf, .xlsx or .html. May be repeated."
    names = [*other_names, "--report", "report"]
    return click.Option(names, metavar="OUT.pdf", multiple=True, help=help)


def plot(*, hidden: bool = False) -> click.Option:
    """Where the plots are saved."""
    help = "Save the plots, as png, svg or pdf."
    return click.Option(["--plot"], metavar="OUT.png", hidden=hidden, help=help)


def _flag(option: "Option") -> click.Option:
    names, help = [option.flag, option.name], as_flags(option.description)
    if option.form == "flag":
        return click.Option(names, is_flag=True, help=help)
    if option.form in ("single", "choice", "output"):
        return click.Option(names, metavar=option.metavar, required=option.required, help=help)
    return click.Option(
        names,
        metavar=f"[GROUP=]{option.metavar}" if option.per_contact_group else option.metavar,
        required=option.required,
        multiple=True,
        callback=lambda _, __, texts: value_of(option, texts) if texts else None,
        help=help,
    )
