"""``pinlife assess``."""

from typing import Any

import click

from pinlife._errors import InputError
from pinlife.cli import options, output


@click.command("assess", short_help="Say whether a connector test shows a reliability.")
@click.argument("file", required=False)
@options.per_group("--limit", "VALUE", "Where a contact fails, such as 20mOhm.")
@click.option("--reliability", metavar="P", help="The share required.  [default: 99.9%]")
@click.option("--fails", metavar="SIDE", help="Fails above (default) or below the limit.")
@click.option(
    "--measure", metavar="WHAT", help="The limit is on the change (default with stages) or reading."
)
@click.option("--baseline", metavar="STAGE", help="Changes count from it.  [default: initial]")
@click.option("--stage", metavar="STAGE", help="The stage to judge.  [default: the last]")
@options.per_group(
    "--distribution",
    "NAME",
    "See 'pinlife plugins'.  [default: Gumbel; normal for single contacts]",
)
@click.option(
    "--aggregation", metavar="NAME", help="worst_contact (default), independent, k_out_of_n."
)
@options.named("--constant", "constants", "NAME=VALUE", "Of the aggregation, such as k=7.")
@options.per_group("--contacts", "N", "State the result for a connector with N contacts.")
@options.bound
@options.jobs
@click.option("--tested", metavar="N", help="Connectors in a pass/fail test, in place of FILE.")
@click.option("--failed", metavar="N", help="How many of them failed.")
@options.reading
@options.output()
def command(file: str | None, **keywords: Any) -> None:
    """Say whether a connector test shows a reliability at a confidence.

    FILE holds each connector's worst value, or the columns connector, position and value, with
    stage and group if there are any. '-' reads standard input.

    \b
    pinlife assess readings.csv --limit 20mOhm
    pinlife assess --tested 30 --failed 0 --reliability 90%
    """
    from pinlife.analyses.assess import assess
    from pinlife.cli import work

    delivery = output.Delivery.taken_from(keywords)
    if delivery.gate and file is not None and keywords["limit"] is None:
        raise InputError("--gate needs a verdict, and a verdict needs a limit. Add --limit.")
    delivery.check([file])
    with work.running(keywords.pop("jobs")) as running:
        result = assess(file, **options.given(keywords), **running)
    delivery.deliver(result)
