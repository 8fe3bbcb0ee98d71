"""The options that several commands share. Values stay text: the analysis checks them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import click

from pinlife._errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were set, so that each default stands once, in the analysis."""
    return {name: value for name, value in options.items() if value is not None}


def per_group(flag: str, metavar: str, help: str) -> Callable[[F], F]:
    """An option that takes one value, or GROUP=VALUE once for each contact group."""

    def parse(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
        if len(texts) == 1 and "=" not in texts[0]:
            return texts[0]
        return _pairs(texts, flag, f"once, or once for each group as GROUP={metavar}", last=True)

    return click.option(
        flag, multiple=True, callback=parse, metavar=f"[GROUP=]{metavar}", help=help
    )


def named(flag: str, keyword: str, metavar: str, help: str) -> Callable[[F], F]:
    """An option that takes NAME=VALUE any number of times, and gives a mapping."""

    def parse(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
        return _pairs(texts, flag, f"as {metavar}", last=False)

    return click.option(flag, keyword, multiple=True, callback=parse, metavar=metavar, help=help)


def one_or_named(flag: str, metavar: str, help: str) -> Callable[[F], F]:
    """An option that takes one value, or NAME=VALUE any number of times."""

    def parse(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
        if len(texts) == 1 and "=" not in texts[0]:
            return texts[0]
        form = metavar.replace("[", "").replace("]", "")
        return _pairs(texts, flag, f"once, or several times as {form}", last=False)

    return click.option(flag, multiple=True, callback=parse, metavar=metavar, help=help)


def bound(command: F) -> F:
    """How the model is estimated and bounded."""
    return _add(
        command,
        click.option("--confidence", metavar="P", help="Of the one-sided bound.  [default: 95%]"),
        click.option(
            "--bounds",
            metavar="METHOD",
            help="auto (default), exact, calibrated, likelihood, wald.",
        ),
        click.option("--estimator", metavar="NAME", help="mle (default), rank or blie."),
        click.option("--seed", metavar="N", help="For simulated bounds and tests.  [default: 0]"),
    )


def jobs(command: F) -> F:
    """How many threads work. The value goes to `work.running`."""
    help = "Threads for long work. The numbers stay the same.  [default: 1]"
    return click.option("--jobs", metavar="N", help=help)(command)


def lifetime(command: F) -> F:
    """What is asked of a life, and at which stress."""
    return _add(
        command,
        click.option("--reliability", metavar="P", help="The share to survive.  [default: 90%]"),
        click.option("--time", metavar="TIME", help="The service life, such as 10y or 5000h."),
        click.option("--acceleration", metavar="NAME", help="arrhenius, peck, inverse_power, ..."),
        one_or_named(
            "--use", "[STRESS=]VALUE", "The stress in service, such as 40 (°C) or humidity=60."
        ),
        named(
            "--constant",
            "constants",
            "NAME=VALUE",
            "Of the acceleration model, such as activation_energy=0.7.",
        ),
    )


def check_life_gate(gate: bool, keywords: Mapping[str, Any]) -> None:
    """Refuse a gate that could never pass."""
    if gate and None in (keywords["time"], keywords["reliability"]):
        raise InputError("--gate needs a verdict. Give both --time and --reliability.")


def reading(command: F) -> F:
    """How the file is read."""
    return _add(
        command,
        named("--column", "columns", "ROLE=NAME", "The header of the column with that role."),
        click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number."),
        click.option("--decimal", metavar="MARK", help="'.' or ',', where the file leaves doubt."),
        click.option(
            "--encoding", metavar="NAME", help="Such as cp1252, where it is not detected."
        ),
    )


def output(*, gate: bool = True, plots: bool = True) -> Callable[[F], F]:
    """What is done with the result: the keywords of `Delivery`.

    An option that a command cannot serve is hidden, and still parsed, to be refused with a reason.
    """
    return lambda command: _add(
        command,
        click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
        click.option("--report", metavar="OUT.html", help="Write the report, as one page."),
        lambda command: plot(command, hidden=not plots),
        click.option(
            "--gate",
            is_flag=True,
            hidden=not gate,
            help="Exit with status 1 unless the verdict is 'met'.",
        ),
    )


def plot(command: F, *, hidden: bool = False) -> F:
    """Where the plots are saved."""
    help = "Save the plots, as png, svg or pdf."
    return click.option("--plot", metavar="OUT.png", hidden=hidden, help=help)(command)


def _add(command: F, *options: Callable[[F], F]) -> F:
    for option in reversed(options):
        command = option(command)
    return command


def _pairs(texts: Sequence[str], flag: str, form: str, *, last: bool) -> dict[str, str] | None:
    """Split at the `last` equals sign or the first: the side that is a user's name may hold one."""
    pairs: dict[str, str] = {}
    for text in texts:
        name, sign, value = (
            part.strip() for part in (text.rpartition if last else text.partition)("=")
        )
        if not (name and sign and value) or name in pairs:
            raise InputError(f"{flag} {text} cannot be used. Give {flag} {form}, each name once.")
        pairs[name] = value
    return pairs or None
