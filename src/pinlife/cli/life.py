"""``pinlife life``."""

from typing import Any

import click

from pinlife.cli import options, output


@click.command("life", short_help="Estimate life from times to failure, with or without stress.")
@click.argument("file")
@options.lifetime
@click.option(
    "--distribution",
    metavar="NAME",
    help="See 'pinlife plugins'.  [default: the likeliest of Weibull, lognormal and loglogistic]",
)
@options.named("--fixed", "fixed", "NAME=VALUE", "A parameter that is known, such as beta=2.")
@click.option(
    "--stopped",
    metavar="AT",
    help="The test stopped at a time or failure.  [default: read from the data]",
)
@options.bound
@options.jobs
@click.option("--crosscheck", is_flag=True, help="Fit again with lifelines and statsmodels.")
@options.reading
@options.output()
def command(file: str, **keywords: Any) -> None:
    """Estimate life from times to failure. With --time and --reliability, give a verdict.

    FILE has the columns time and status, or lower and upper; and count and the stresses, if there
    are any. '-' reads standard input.

    \b
    pinlife life lives.csv --time 1000h --reliability 90%
    pinlife life oven.csv --acceleration arrhenius --use 40 --time 10y
    """
    from pinlife.analyses.life import life
    from pinlife.cli import work

    delivery = output.Delivery.taken_from(keywords)
    options.check_life_gate(delivery.gate, keywords)
    delivery.check([file])
    with work.running(keywords.pop("jobs")) as running:
        result = life(file, **options.given(keywords), **running)
    delivery.deliver(result)
