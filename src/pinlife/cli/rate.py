"""``pinlife rate``."""

from typing import Any

import click

from pinlife._errors import InputError
from pinlife.cli import options, output


@click.command("rate", short_help="Convert the failure rates of a parts list, by IEC 61709.")
@click.argument("parts")
@click.option("--ambient", metavar="TEMPERATURE", help="Such as 70 (°C).  [default: 40]")
@options.named(
    "--profile", "profile", "TEMPERATURE=SHARE", "In place of --ambient, each step: 85=20%."
)
@options.reading
@options.output(gate=False)
def command(parts: str, **keywords: Any) -> None:
    """Convert each part's failure rate to its stresses by IEC 61709:1996, and add them up.

    PARTS has the columns part, kind, quantity and reference_rate (FIT), or field_rate to convert
    back. As the kind needs: voltage, rated_voltage, current, rated_current, self_heating,
    reference_self_heating, power, reference_power, rated_power, thermal_resistance,
    max_temperature, ambient, region, load, supply, cycles_per_hour, construction, gold_coated,
    tungsten_precontact. '-' reads standard input.

    \b
    pinlife rate parts.csv --ambient 70
    pinlife rate parts.csv --profile 40=80% --profile 85=20%
    """
    from pinlife.analyses.rate import rate

    delivery = output.Delivery.taken_from(keywords)
    if delivery.gate:
        raise InputError("--gate needs a verdict, and rate gives none. Leave it out.")
    delivery.check([parts])
    delivery.deliver(rate(parts, **options.given(keywords)))
