"""``pinlife report``."""

from typing import Any

import click

from pinlife.cli import options, output


@click.command(
    "report",
    short_help="Make the report or the plots of a stored result.",
    params=[
        options.report("-o", "--output"),
        options.info(),
        options.logo(),
        options.plot(),
        options.full(),
    ],
)
@click.argument("result")
def command(result: str, info: dict[str, str] | None, **keywords: Any) -> None:
    """Make the report of a result that --json saved. Nothing is computed again.

    RESULT is the JSON file. '-' reads standard input. With no file to write, the result is printed.

    \b
    pinlife report result.json
    pinlife report result.json -o report.pdf -o report.xlsx
    pinlife report result.json --plot plots.pdf
    """
    from pinlife.results.loading import load_result

    delivery = output.Delivery(**keywords)
    delivery.check([result])
    stored = load_result(result)._titled(info, delivery.logo)
    if delivery.report or delivery.plot is not None:
        delivery.write(stored)
    else:
        delivery.deliver(lambda: stored)
