"""``pinlife degradation``."""

from typing import Any

import click

from pinlife.cli import options, output


@click.command("degradation", short_help="Estimate a connector's life from its contacts' drift.")
@click.argument("file")
@options.per_group("--limit", "VALUE", "Where a contact fails, such as 15mOhm.  [required]")
@click.option("--measure", metavar="WHAT", help="The limit is on the reading (default) or change.")
@click.option("--fails", metavar="SIDE", help="Fails above (default) or below the limit.")
@options.lifetime
@click.option("--path", metavar="NAME", help="power (default), linear, exponential, logarithmic.")
@click.option("--exponent", metavar="WHOSE", help="own (default) for each contact, or shared.")
@options.per_group(
    "--distribution",
    "NAME",
    "Of contact life.  [default: Weibull or lognormal, whichever fits better]",
)
@click.option(
    "--aggregation",
    metavar="NAME",
    help="How contacts make a connector.  [default: independent, or worst_contact if connectors "
    "or positions differ]",
)
@options.per_group("--contacts", "N", "State the result for a connector with N contacts.")
@options.bound
@options.jobs
@options.reading
@click.option("--lives", metavar="OUT.csv", help="Write each contact's path and pseudo life.")
@options.output()
def command(file: str, **keywords: Any) -> None:
    """Estimate a connector's life from readings that drift towards a limit.

    FILE has the columns time, value and temperature, and unit, or connector and position; and
    group, if there are several kinds of contact. '-' reads standard input. With --time and
    --reliability there is a verdict. The acceleration model is arrhenius unless given.

    \b
    pinlife degradation drift.csv --limit 30mOhm --use 40
    pinlife degradation drift.csv --limit slotted=4.5mOhm \\
        --limit spring=15mOhm --use 25 --time 10y --reliability 99%
    """
    from pinlife.analyses.degradation import degradation
    from pinlife.cli import work

    delivery = output.Delivery.taken_from(keywords)
    options.check_life_gate(delivery.gate, keywords)
    delivery.check([file], keywords["lives"])
    with work.running(keywords.pop("jobs")) as running:
        result = degradation(file, **options.given(keywords), **running)
    delivery.deliver(result)
