"""``pinlife plugins``."""

import click

from pinlife.cli import output
from pinlife.report.outline import Outline, Section, Table, listed


@click.group("plugins", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """List the installed plugins, with their packages."""
    if context.invoked_subcommand is not None:
        return
    from pinlife.plugin import _registry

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
