"""``pinlife plugins``."""

from typing import TYPE_CHECKING

import click

from pinlife.cli import output

if TYPE_CHECKING:
    from pinlife.plugin._check.coverage import BoundCoverage
    from pinlife.report.outline import Section


@click.group("plugins", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """List the installed plugins, with their packages."""
    if context.invoked_subcommand is not None:
        return
    from pinlife.plugin import _registry
    from pinlife.report.outline import Outline, Section, Table, listed

    rows: dict[str, list[list[str]]] = {}
    faults = []
    for entry in _registry.listing():
        package = f"{entry.package or ''} {entry.version or ''}".strip()
        summary = "cannot be used" if entry.error else entry.summary or ""
        rows.setdefault(entry.kind, []).append([entry.name, package, summary])
        if entry.error:
            faults.append(f"{entry.name} ({package}): {entry.error}")
    sections = [
        Section(kind.capitalize(), [Table(["name", "package", ""], found, "<<<")])
        for kind, found in rows.items()
    ]
    output.show(Outline("Installed plugins", None, sections + listed("Faults", faults)))


@command.command("check")
@click.argument("name")
@click.option("--coverage", is_flag=True, help="Also measure how often its bounds hold.")
@click.option("--tests", type=int, metavar="N", help="Tests to simulate of each kind (400).")
@click.option("--seed", type=int, metavar="N", help="The seed of that simulation (0).")
@click.pass_context
def check(
    context: click.Context, name: str, coverage: bool, tests: int | None, seed: int | None
) -> None:
    """Verify every plugin with this name. The exit status is 1 if one has a fault."""
    from pinlife.cli.work import running
    from pinlife.plugin._check import findings, study_of
    from pinlife.report.outline import Items, Outline, Section

    with running(None) as work:
        found = findings(name, study_of(coverage, tests, seed, work.get("progress")))
    sections = []
    for one in found:
        faults = Items(one.faults) if one.faults else "No fault found."
        sections.append(Section(f"The {one.subject}", [faults]))
        for sample in dict.fromkeys(row.sample for row in one.coverage):
            sections.append(_coverage([row for row in one.coverage if row.sample == sample]))
    failed = any(one.faults for one in found)
    headline = f"{'FAILED' if failed else 'PASSED'}: {name}"
    output.show(Outline(headline, "not_met" if failed else "met", sections))
    context.exit(int(failed))


def _coverage(rows: "list[BoundCoverage]") -> "Section":
    from pinlife.report.outline import Section, Table

    first = rows[0]
    header = ["95 % bound", "held, %", "standard error", "fails below", "unlimited"]
    cells = [
        [
            f"{row.side}, on the {100 * row.p:g} % quantile",
            *(f"{100 * share:.1f}" for share in (row.held, row.standard_error, row.least)),
            str(row.unlimited),
        ]
        for row in rows
    ]
    basis = f"{first.tests} simulated tests, with {first.method} bounds."
    if first.refused:
        basis += f" {first.refused} more gave no estimate or no bound."
    return Section(f"Coverage with {first.sample}", [basis, Table(header, cells, "<>>>>")])
