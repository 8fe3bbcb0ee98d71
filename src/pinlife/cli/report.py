"""``pinlife report``."""

from typing import Any

import click

from pinlife._errors import InputError
from pinlife.cli import options, output


@click.command(
    "report",
    short_help="Make the report or the plots of a stored result.",
    params=[options.info(), options.logo(), options.plot()],
)
@click.argument("result")
@click.option("-o", "--output", "--report", "report", metavar="OUT.html", help="Write the report.")
def command(result: str, info: dict[str, str] | None, **keywords: Any) -> None:
    """Make the report of a result that --json saved. Nothing is computed again.

    RESULT is the JSON file. '-' reads standard input.

    \b
    pinlife report result.json -o report.html
    pinlife report result.json --plot plots.pdf
    """
    from pinlife.results.loading import load_result

    delivery = output.Delivery(**keywords)
    if delivery.report is None and delivery.plot is None:
        raise InputError("Say what to write: -o OUT.html, --plot OUT.png, or both.")
    delivery.check([result])
    delivery.write(load_result(result)._titled(info, delivery.logo))
