"""``pinlife plan``."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import click

from pinlife._errors import InputError
from pinlife.cli import assess, options, output

_NOT_FROM_ASSESS = ("file", "tested", "failed", "as_json", "report", "plot", "gate")


@click.group("plan", short_help="Plan a test: its heat, size, levels and sequence.")
def command() -> None:
    """Plan a test before running it."""


def _tests(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> object:
    """Any number of temperatures, bare or named, and each other stress once."""
    bare = [text.strip().lower().startswith("temperature=") or "=" not in text for text in texts]
    named = [text for text, is_bare in zip(texts, bare, strict=True) if not is_bare]
    temperatures = [text.rpartition("=")[2] for text in texts if text not in named]
    others = options._pairs(named, "--test", "as a temperature, or as STRESS=VALUE", last=False)
    return {**(others or {}), "temperature": temperatures} if texts else None


def _heat(function: options.F) -> options.F:
    """The service, the oven, and the model between them."""
    return options._add(
        function,
        options.one_or_named(
            "--use", "[STRESS=]VALUE", "The contact's temperature in service, such as 65 (°C)."
        ),
        click.option("--life", metavar="TIME", help="The service life, such as 10y or 87600h."),
        click.option(
            "--profile",
            multiple=True,
            callback=lambda _, __, texts: texts or None,
            metavar="TEMPERATURE=PART",
            help="In place of --use, each step in order: 65=80% or 65=8y.",
        ),
        click.option(
            "--test",
            multiple=True,
            callback=_tests,
            metavar="[STRESS=]VALUE",
            help="The temperature of the dry heat.",
        ),
        click.option(
            "--acceleration",
            metavar="NAME",
            help="See 'pinlife plugins'.  [default: larson_miller]",
        ),
        options.one_or_named(
            "--constant",
            "[NAME=]VALUE",
            "Of the model: Larson-Miller's C (default 20), or activation_energy=0.7.",
        ),
    )


def _run(name: str, **keywords: Any) -> None:
    from pinlife import plan
    from pinlife.cli import work

    delivery = output.Delivery.taken_from(keywords)
    if delivery.gate:
        raise InputError("--gate needs a verdict, and a plan has none. Leave it out.")
    if delivery.plot is not None and name in ("dry_heat", "levels"):
        raise InputError("This plan has nothing to draw. Leave out --plot.")
    delivery.check([keywords.get("data")])
    with ExitStack() as stack:
        if "jobs" in keywords:
            keywords |= stack.enter_context(work.running(keywords.pop("jobs")))
        result = getattr(plan, name)(**options.given(keywords))
    delivery.deliver(result)


@command.command("dry-heat", short_help="Find the test time that equals a service life.")
@_heat
@click.option("--duration", metavar="TIME", help="Of a finished test, in place of --life.")
@options.output(gate=False, plots=False)
def _dry_heat(**keywords: Any) -> None:
    """Find the time in dry heat that equals a service life, or with --duration the reverse.

    Give --test several times for a table over those temperatures.

    \b
    pinlife plan dry-heat --use 65 --life 10y --test 105
    pinlife plan dry-heat --use 65 --duration 500h --test 105
    pinlife plan dry-heat --profile 65=8y --profile 85=2y --test 125
    """
    _run("dry_heat", **keywords)


@command.command(
    "connectors",
    short_help="Find how many connectors to test.",
    # The very options of `assess`, so that the two commands cannot drift apart.
    params=[one for one in assess.command.params if one.name not in _NOT_FROM_ASSESS],
)
@click.argument("data", metavar="[FILE]", required=False)
@options.named("--parameter", "parameters", "NAME=VALUE", "Assumed, in place of FILE: scale=1.")
@click.option("--probability", metavar="P", help="That the test succeeds.  [default: 90%]")
@options.output(gate=False)
def _connectors(**keywords: Any) -> None:
    """Find how many connectors a test needs for 'pinlife assess' to say met.

    FILE holds pilot readings, and is read as 'pinlife assess' reads it.

    \b
    pinlife plan connectors pilot.csv --limit 30mOhm
    pinlife plan connectors --parameter location=5 --parameter scale=1 --limit 20
    """
    _run("connectors", **keywords)


@command.command("levels", short_help="Space test temperatures evenly in 1 / T.")
@click.option("--low", required=True, metavar="TEMPERATURE", help="The coolest level.")
@click.option("--high", required=True, metavar="TEMPERATURE", help="The hottest level.")
@click.option("--count", metavar="N", help="The number of levels.  [default: 3]")
@options.output(gate=False, plots=False)
def _levels(**keywords: Any) -> None:
    """Space the temperatures of an accelerated test evenly in 1 / T.

    \b
    pinlife plan levels --low 120 --high 158 --count 3
    """
    _run("levels", **keywords)


@command.command("protocol", short_help="List the steps of an end-of-life test.")
@click.option("--plating", required=True, metavar="METAL", help="gold, tin, nickel, noble, ...")
@_heat
@click.option("--mating-cycles", metavar="N", help="In the whole service life.")
@click.option(
    "--environment",
    multiple=True,
    metavar="WHAT",
    help="What service has: dust, vibration, shock, current-cycling, unmated.",
)
@click.option("--gas-factor", metavar="N", help="Hours of service for an hour of the gas class.")
@options.output(gate=False)
def _protocol(**keywords: Any) -> None:
    """List the steps that bring connectors to the end of their life (IEC TS 61586).

    \b
    pinlife plan protocol --plating tin --life 10y --use 65 --test 105 \\
        --mating-cycles 25 --environment vibration
    """
    _run("protocol", **keywords)
