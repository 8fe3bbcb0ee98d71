"""``pinlife plugins``."""

import click

from pinlife.cli import output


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
@click.pass_context
def check(context: click.Context, name: str) -> None:
    """Verify every plugin with this name. The exit status is 1 if one has a fault."""
    from pinlife.plugin._check import findings
    from pinlife.report.outline import Items, Outline, Section

    found = findings(name)
    sections = [
        Section(f"The {one.subject}", [Items(one.faults) if one.faults else "No fault found."])
        for one in found
    ]
    failed = any(one.faults for one in found)
    headline = f"{'FAILED' if failed else 'PASSED'}: {name}"
    output.show(Outline(headline, "not_met" if failed else "met", sections))
    context.exit(int(failed))
