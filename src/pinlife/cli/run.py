"""``pinlife run``."""

from typing import TYPE_CHECKING, Any

import click

from pinlife.cli import options, output

if TYPE_CHECKING:
    from pinlife.results.result import Result


@click.command(
    "run",
    short_help="Run the analyses of a study file, into one result.",
    params=[options.jobs(), *options.delivery()],
)
@click.argument("study")
def command(study: str, jobs: str | None, **keywords: Any) -> None:
    """Run the analyses of a study file. The verdict is the worst of theirs.

    STUDY is a TOML file, and its paths are relative to it. '-' reads standard input, and paths are
    then relative to the working folder.

    \b
    pinlife example study
    pinlife run study.toml --gate
    """
    from pinlife.analyses.study.analysis import run_study
    from pinlife.analyses.study.file import read_study
    from pinlife.cli import work

    delivery, read = output.Delivery(**keywords), read_study(study)
    delivery.check([study, *(step.keywords.get("data") for step in read.steps)])

    def analyse() -> "Result":
        with work.running(jobs) as running:
            return run_study(read, **running)

    delivery.deliver(analyse)
