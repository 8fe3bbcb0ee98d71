"""``pinlife run``."""

import click

from pinlife.cli import options, output


@click.command("run", short_help="Run the analyses of a study file, into one result.")
@click.argument("study")
@options.jobs
@options.output
def command(study: str, jobs: str | None, as_json: bool, gate: bool) -> None:
    """Run the analyses of a study file. The verdict is the worst of theirs.

    STUDY is a TOML file, and its paths are relative to it. '-' reads standard input, and paths are
    then relative to the working folder.

    \b
    pinlife example study
    pinlife run study.toml --gate
    """
    from pinlife.analyses.study import run
    from pinlife.cli import work

    with work.running(jobs) as running:
        result = run(study, **running)
    output.show_result(result, as_json=as_json, gate=gate)
