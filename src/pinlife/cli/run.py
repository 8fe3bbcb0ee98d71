"""``pinlife run``."""

from typing import TYPE_CHECKING, Any

import click

from pinlife.cli import options, output

if TYPE_CHECKING:
    from pinlife.results.result import Result


@click.command(
    "run",
    short_help="Run the analyses of a study file, into one result.",
    params=[options.info(), options.jobs(), *options.delivery()],
)
@click.argument("study")
def command(study: str, info: dict[str, str] | None, jobs: str | None, **keywords: Any) -> None:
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
    from pinlife.document.title_block import titled

    delivery, read = output.Delivery(**keywords), read_study(study)
    titled({"info": read.info}, info)  # refused now, and not after the work
    delivery.check([study, read.logo, *(step.keywords.get("data") for step in read.steps)])

    def analyse() -> "Result":
        with work.running(jobs) as running:
            return run_study(read, **running)._titled(info)

    delivery.deliver(analyse)
