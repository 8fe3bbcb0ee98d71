"""Declared options as Click's parameters. Values stay text: the analysis checks them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click

from pinlife._errors import InputError, as_flags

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
        click.Option(["--json", "as_json"], is_flag=True, help="Print the result as JSON."),
        report(),
        logo(),
        plot(hidden=not plots),
        click.Option(["--gate"], is_flag=True, hidden=not gate, help=gate_help),
    ]


def info() -> click.Option:
    """The lines of the title block, for a command that has no declared options."""

    def lines(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
        from pinlife.analyses.options.declaration import INFO  # late, so that --help is quick

        return _value(INFO, texts)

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
        callback=lambda _, __, texts: _value(option, texts) if texts else None,
        help=help,
    )


def _value(option: "Option", texts: Sequence[str]) -> object:
    """The keyword's value, from each time that its flag was given."""
    if option.form == "repeated":
        return texts
    if option.form == "named":
        return _pairs(option, texts, f"as {option.metavar}")
    if option.form == "temperatures":
        named = [t for t in texts if "=" in t and not t.strip().lower().startswith("temperature=")]
        temperatures = [text.rpartition("=")[2] for text in texts if text not in named]
        others = _pairs(option, named, "as a temperature, or as STRESS=VALUE")
        return {**others, "temperature": temperatures}
    if len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    if option.form == "per_group" and option.takes_several:
        return _lists(option, texts)
    if option.form == "per_group":
        return _pairs(option, texts, f"once, or once for each group as GROUP={option.metavar}")
    pair = option.metavar.replace("[", "").replace("]", "")
    return _pairs(option, texts, f"once, or several times as {pair}")


def _lists(option: "Option", texts: Sequence[str]) -> object:
    """Several values for all groups, or one or more for each group that is named."""
    if not any("=" in text for text in texts):
        return texts
    lists: dict[str, list[str]] = {}
    for text in texts:
        owner, _, plain = option.metavar.lstrip("[").rpartition("]")
        usage = f"always as {plain}, or always as {owner or 'GROUP='}{plain}"
        ((name, value),) = _pairs(option, [text], usage).items()
        lists.setdefault(name, []).append(value)
    return lists


def _pairs(option: "Option", texts: Sequence[str], usage: str) -> dict[str, str]:
    # A user's own name may hold an equals sign: a group's on the left, a header's on the right.
    split = str.rpartition if option.form == "per_group" else str.partition
    flag, pairs = option.flag, dict[str, str]()
    for text in texts:
        name, sign, value = (part.strip() for part in split(text, "="))
        if not (name and sign and value) or name in pairs:
            raise InputError(f"{flag} {text} cannot be used. Give {flag} {usage}, each name once.")
        pairs[name] = value
    return pairs
