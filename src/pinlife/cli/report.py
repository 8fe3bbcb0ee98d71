"""``pinlife report``."""

from typing import Any

import click

from pinlife._errors import InputError
from pinlife.cli import options, output


@click.command(
    "report",
    short_help="Make the report or the plots of a stored result.",
    params=[options.report("-o", "--output"), options.info(), options.logo(), options.plot()],
)
@click.argument("result")
def command(result: str, info: dict[str, str] | None, **keywords: Any) -> None:
    """Make the report of a result that --json saved. Nothing is computed again.

    RESULT is the JSON file. '-' reads standard input.

    \b
    pinlife report result.json -o report.pdf -o report.xlsx
    pinlife report result.json --plot plots.pdf
    """
    from pinlife.results.loading import load_result

    delivery = output.Delivery(**keywords)
    if not delivery.report and delivery.plot is None:
        raise InputError(
            "Say what to write: -o OUT.html, -o OUT.pdf, -o OUT.xlsx or --plot OUT.png."
        )
    delivery.check([result])
    delivery.write(load_result(result)._titled(info, delivery.logo))
